#include "lib/elf.h"

#include "abi/limits.h"
#include "lib/math.h"

#define ELF_IDENTITY    0x00010102464c457fUL // "\x7f" "ELF", 64 bits, little-endian, version 1
#define IDENTITY_MASK   0x00ffffffffffffffUL // the last byte names an ABI, and any will do
#define TYPE_EXECUTABLE 2
#define TYPE_MOVABLE    3
#define MACHINE_RISCV   243

enum { SEGMENT_LOAD = 1, SEGMENT_INTERPRETER = 3, SEGMENT_NOTE = 4, SEGMENT_STACK = 0x6474e551 };
enum { FLAG_EXECUTE = 1, FLAG_WRITE = 2 };

struct file_header {
    uint64_t identity[2];
    uint16_t type, machine;
    uint32_t version;
    uint64_t entry, segments_offset, sections_offset;
    uint32_t flags;
    uint16_t header_size, segment_size, segment_count, section_size, section_count, names_section;
};

struct segment_header {
    uint32_t type, flags;
    uint64_t offset, address, physical_address, file_size, memory_size, alignment;
};

_Static_assert(sizeof(struct segment_header) == ELF_HEADER_SIZE, "as a file has it");

struct note_header {
    uint32_t name_size, value_size, type;
    char name[4];
};

// Whether the notes include the one by which glibc names the system that it was built for. Native
// programs have no notes, so any that lie too far in to be seen are taken to.
static bool has_abi_note(const char *start, size_t size, const struct segment_header *notes) {
    static const struct note_header wanted = {4, 16, 1, "GNU"};
    struct note_header note;
    for (uint64_t at = notes->offset; at - notes->offset < notes->file_size;
         at += 12 + round_up(note.name_size, 4) + round_up(note.value_size, 4)) {
        if (at > size - sizeof note) {
            return true;
        }
        __builtin_memcpy(&note, start + at, sizeof note);
        if (__builtin_memcmp(&note, &wanted, sizeof note) == 0) {
            return true;
        }
    }
    return false;
}

// `floor` is the lowest address that the segment may use, and moves up past it.
static bool add_segment(struct elf_program *program, const struct segment_header *header,
                        uint64_t file_size, uint64_t *floor) {
    if (program->segment_count == ELF_SEGMENTS_MAX || header->address < *floor ||
        header->address >= ELF_ADDRESS_LIMIT ||
        header->memory_size > ELF_ADDRESS_LIMIT - header->address ||
        header->file_size > header->memory_size) {
        return false;
    }
    if (header->file_size > 0 &&
        (header->offset > file_size || header->file_size > file_size - header->offset)) {
        return false;
    }
    program->segments[program->segment_count++] = (struct elf_segment){
        .address = header->address,
        .memory_size = header->memory_size,
        .file_offset = header->file_size > 0 ? header->offset : 0,
        .file_size = header->file_size,
        .writable = (header->flags & FLAG_WRITE) != 0,
        .executable = (header->flags & FLAG_EXECUTE) != 0,
    };
    *floor = (header->address + header->memory_size + PAGE_SIZE - 1) & ~(PAGE_SIZE - 1);
    return true;
}

static bool entry_is_code(const struct elf_program *program) {
    for (int i = 0; i < program->segment_count; i++) {
        const struct elf_segment *segment = &program->segments[i];
        if (segment->executable && program->entry - segment->address < segment->file_size) {
            return true;
        }
    }
    return false;
}

bool elf_parse(const void *start, size_t size, uint64_t file_size, struct elf_program *program) {
    struct file_header file;
    struct segment_header segment;
    if (size < sizeof file) {
        return false;
    }
    __builtin_memcpy(&file, start, sizeof file);
    if ((file.identity[0] & IDENTITY_MASK) != ELF_IDENTITY ||
        (file.type != TYPE_EXECUTABLE && file.type != TYPE_MOVABLE) ||
        file.machine != MACHINE_RISCV || file.segment_size != sizeof segment ||
        file.segments_offset > size ||
        file.segment_count * sizeof segment > size - file.segments_offset) {
        return false;
    }
    *program = (struct elf_program){.entry = file.entry, .header_count = file.segment_count};
    program->is_movable = program->is_foreign = file.type == TYPE_MOVABLE;
    uint64_t floor = program->is_movable ? 0 : PAGE_SIZE;
    for (size_t i = 0; i < file.segment_count; i++) {
        __builtin_memcpy(&segment, (const char *)start + file.segments_offset + i * sizeof segment,
                         sizeof segment);
        if (segment.type == SEGMENT_INTERPRETER) {
            program->is_foreign = true;
            program->loader_offset = segment.offset;
            program->loader_size = segment.file_size;
        } else if (segment.type == SEGMENT_NOTE) {
            program->is_foreign |= has_abi_note(start, size, &segment);
        } else if (segment.type == SEGMENT_STACK) {
            program->executes_stack = (segment.flags & FLAG_EXECUTE) != 0;
        } else if (segment.type == SEGMENT_LOAD && segment.memory_size > 0) {
            if (!add_segment(program, &segment, file_size, &floor)) {
                return false;
            }
            if (file.segments_offset - segment.offset < segment.file_size) {
                program->headers_address = segment.address + file.segments_offset - segment.offset;
            }
        }
    }
    return entry_is_code(program) && program->loader_size <= PATH_MAX &&
           program->loader_offset <= file_size;
}
