// Turns the bytes that a terminal sends into keys.
#pragma once

#define CONTROL(letter) ((letter)&0x1f)

// A cursor key comes as the control key that does the same. These have no byte of their own.
enum {
    KEY_CLOSED = -1, // the input has ended
    KEY_NONE = 256,  // a sequence that means nothing to the editor
    KEY_DELETE,
    KEY_PLAIN_TAB, // ^V and then Tab
    KEY_WORD_LEFT,
    KEY_WORD_RIGHT,
};

// Reads no byte beyond the key, so what was typed ahead is left for whoever reads next.
int read_key(void);

// A serial line does not tell the terminal's width, so the first cursor key in a line makes
// read_key ask the terminal. This is 0 until an answer has come.
extern int terminal_columns;
void keys_start_line(void);
