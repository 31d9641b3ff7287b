// The library's buffered input and output.
#include "suite.h"

#include <err.h>

static char text[2000];

static FILE *opened(const char *path, const char *mode) {
    FILE *stream = fopen(path, mode);
    CHECK(stream);
    return stream;
}

CASE(output_waits_as_its_mode_says) {
    const int modes[] = {_IOFBF, _IOLBF, _IONBF};
    const char *written[] = {"", "a\n", "a\nb"};
    for (size_t i = 0; i < COUNT(modes); i++) {
        FILE *stream = opened("f", "w");
        OK(setvbuf(stream, NULL, modes[i], BUFSIZ) | fprintf(stream, "%c\n", 'a') |
           fputc('b', stream));
        HOLDS("f", written[i]);
        OK(fclose(stream));
        HOLDS("f", "a\nb");
    }
}

static void say_last(void) {
    printf("last");
}

static void say_first(void) {
    printf("first ");
}

CASE(exit_runs_its_functions_and_then_flushes) {
    pid_t pid;
    CHILD(pid) {
        CHECK(freopen("out", "w", stdout) && fileno(stdout) == STDOUT_FILENO);
        OK(fputs("kept", opened("f", "w")) | atexit(say_last) | atexit(say_first));
        exit(0);
    }
    JOIN(pid);
    HOLDS("out", "first last");
    HOLDS("f", "kept");
}

CASE(transfers_of_any_size_keep_their_order) {
    static char data[60000];
    const size_t sizes[] = {1, 4094, 1, 1, 4096, 100, 9000, 4095, 20000, 18612};
    FILE *stream = opened("f", "w+");
    fill(data, sizeof data, 1);
    for (size_t i = 0, at = 0; i < COUNT(sizes); at += sizes[i++]) {
        EQUAL(sizes[i] == 1 ? fputc(data[at], stream) >= 0 : fwrite(data + at, sizes[i], 1, stream),
              1);
    }
    rewind(stream);
    memset(data, 0, sizeof data);
    for (size_t i = COUNT(sizes), at = 0; i > 0; at += sizes[--i]) {
        EQUAL(ftell(stream), at);
        EQUAL(fread(data + at, 1, sizes[i - 1], stream), sizes[i - 1]);
    }
    CHECK(is_filled(data, sizeof data, 1) && !feof(stream) && fgetc(stream) == EOF && feof(stream));
}

CASE(seeking_allows_for_the_buffer) {
    put_file("f", "0123456789");
    FILE *stream = opened("f", "r+");
    CHECK(fgetc(stream) == '0' && fseek(stream, 2, SEEK_CUR) == 0 && fputc('x', stream) == 'x');
    CHECK(ftell(stream) == 4 && fseek(stream, -1, SEEK_END) == 0 && fgetc(stream) == '9');
    CHECK(fgetc(stream) == EOF && ungetc('u', stream) == 'u' && !feof(stream) &&
          ftell(stream) == 9);
    CHECK(fgetc(stream) == 'u' && ungetc(EOF, stream) == EOF);
    FAILS(fseek(stream, -1, SEEK_SET), EINVAL);
    stream = opened("f", "a");
    CHECK(ftell(stream) == 10 && fputs("!", stream) >= 0 && fflush(NULL) == 0);
    HOLDS("f", "012x456789!");
}

CASE(lines_may_be_long_or_unfinished) {
    char *line = NULL;
    size_t capacity = 0;
    FILE *stream = opened("f", "w+");
    OK(fprintf(stream, "abcde\n\n%9000d\na%cb", 1, '\0'));
    rewind(stream);
    TEXT(fgets(text, 4, stream), "abc");
    TEXT(fgets(text, 4, stream), "de\n");
    EQUAL(getline(&line, &capacity, stream), 1);
    EQUAL(getline(&line, &capacity, stream), 9001);
    TEXT(line + 8998, " 1\n");
    EQUAL(getline(&line, &capacity, stream), 3);
    CHECK(getline(&line, &capacity, stream) == -1 && !fgets(text, 4, stream) && !ferror(stream));
    free(line);
}

CASE(errors_are_reported_and_remembered) {
    put_file("f", "abc");
    CHECK(!fopen("missing", "r") && errno == ENOENT && !fopen("f", "z") && errno == EINVAL);
    CHECK(!fopen("f", "wx") && errno == EEXIST && !fdopen(50, "r") && errno == EBADF);
    FILE *stream = opened("f", "re");
    FAILS(fputc('x', stream), EBADF);
    CHECK(ferror(stream) && fcntl(fileno(stream), F_GETFD) == FD_CLOEXEC);
    clearerr(stream);
    CHECK(!ferror(stream) && fread(text, 2, 2, stream) == 1);
    FAILS(fgetc(opened(".", "r")), EISDIR);
}

CASE(closing_gives_back_what_was_read_ahead) {
    put_file("f", "one\ntwo\n");
    int fd = OK(open("f", O_RDONLY));
    FILE *stream = fdopen(dup(fd), "r");
    TEXT(fgets(text, 99, stream), "one\n");
    OK(fflush(stream) | fclose(stream));
    EQUAL(lseek(fd, 0, SEEK_CUR), 4);
}

CASE(messages_name_the_program_and_the_reason) {
    pid_t pid;
    CHILD(pid) {
        OK(dup2(create("f"), STDERR_FILENO));
        errno = ENOENT;
        perror("a");
        warnx("b%d", 1);
        errno = EPIPE;
        err(3, "c");
    }
    EQUAL(status_of(pid), 3 << 8);
    HOLDS("f", "a: No such file or directory\nstreams: b1\nstreams: c: Broken pipe\n");
    CHECK(strncmp(strerror(-5), "Unknown error", 13) == 0 &&
          strcmp(strsignal(SIGINT), "Interrupt") == 0);
}
