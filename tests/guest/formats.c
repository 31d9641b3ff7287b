// The conversions of printf and scanf.
#include "suite.h"

#ifdef __GLIBC__
#include <locale.h>
#define USE_UTF8() CHECK(setlocale(LC_CTYPE, "C.UTF-8"))
#else
#define USE_UTF8()
#endif

static char text[2000];

#define PRINTS(wanted, ...)                                                                        \
    (EQUAL(snprintf(text, sizeof text, __VA_ARGS__), strlen(wanted)), TEXT(text, wanted))

CASE(printf_has_every_integer_size) {
    PRINTS("-2147483648 4294967295 ffffffff", "%d %u %x", INT_MIN, -1, -1);
    PRINTS("-9223372036854775808 1777777777777777777777", "%ld %llo", LONG_MIN, -1ULL);
    // NOLINTNEXTLINE(clang-diagnostic-format): the conversions must narrow these themselves
    PRINTS("-1 255 -32768 1", "%hhd %hhu %hi %hx", 0xff, -1, 0x8000, 0x10001);
    PRINTS("4294967296 -5 6 0x12ab", "%zu %td %jd %p", 1UL << 32, -5L, 6L, (void *)0x12ab);
}

CASE(printf_has_flags_widths_and_precisions) {
    PRINTS("[   42][42   ][-0042][+42][ 42]", "[%5d][%-5d][%05d][%+d][% d]", 42, 42, -42, 42, 42);
    PRINTS("[ -007][][0][00]", "[%5.3d][%.0d][%#.0o][%#.2o]", -7, 0, 0, 0);
    PRINTS("[0x00ff][0XFF][0][017]", "[%#06x][%#X][%#x][%#o]", 255, 255, 0, 15);
    PRINTS("[  1][2  ][003][4]", "[%*d][%*d][%.*d][%.*d]", 3, 1, -3, 2, 3, 3, -1, 4);
    PRINTS("[  ab][ab  ][a][  x][%]", "[%4s][%-4.2s][%.1s][%3c][%%]", "ab", "abc", (char[]){'a'},
           'x');
}

CASE(printf_rounds_doubles_exactly) {
    PRINTS("3.141593 -0.000000 100.0 0.001", "%f %f %.1f %.3f", 3.14159265, -0.0, 99.96, 0.0005);
    PRINTS("0 2 2 0.12 0.00 1.", "%.0f %.0f %.0f %.2f %.2f %#.0f", 0.5, 1.5, 2.5, 0.125, 1e-9, 1.0);
    PRINTS("0.10000000000000000555 99999999999999991611392", "%.20f %.0f", 0.1, 1e23);
    PRINTS("1.797693e+308 4.94E-324 0.0e+00 1e+01", "%e %.2E %.1e %.0e", 1.7976931348623157e308,
           5e-324, 0.0, 9.6);
    PRINTS("100000 1e+06 0.0001 1e-05 0 1.5 1.50000", "%g %g %g %g %g %g %#g", 1e5, 999999.5, 1e-4,
           1e-5, 0.0, 1.5, 1.5);
    PRINTS("[-001.50][+1.5e+00 ][  -inf][NAN]", "[%07.2f][%-+9.1e][%06f][%F]", -1.5, 1.5,
           -__builtin_inf(), __builtin_nan(""));
}

CASE(snprintf_cuts_but_counts_all) {
    volatile size_t size = 4;
    char *copy;
    EQUAL(snprintf(text, size, "%s%500d", "abcdef", 1), 506);
    TEXT(text, "abc");
    EQUAL(snprintf(NULL, 0, "%d", 123), 3);
    EQUAL(asprintf(&copy, "%s%c%d", "a", '\0', 1), 3);
    CHECK(memcmp(copy, "a\0001", 4) == 0);
    free(copy);
}

CASE(scanf_reads_numbers_words_and_sets) {
    int a[4];
    long wide;
    short narrow[2] = {0, 7};
    char word[8];
    EQUAL(sscanf(" -12,0x1f 017 ff", "%d,%i %i%x", a, a + 1, a + 2, (unsigned *)a + 3), 4);
    CHECK(a[0] == -12 && a[1] == 31 && a[2] == 15 && a[3] == 255);
    EQUAL(sscanf("12345 9999999999 -1%", "%2d%*d%ld%hd%%%n", a, &wide, narrow, a + 1), 3);
    CHECK(a[0] == 12 && wide == 9999999999 && narrow[0] == -1 && narrow[1] == 7 && a[1] == 20);
    EQUAL(sscanf(" abcde]-f;x", "%3s%[]d-f-]%c", word, text, text + 100), 3);
    CHECK(strcmp(word, "abc") == 0 && strcmp(text, "de]-f") == 0 && text[100] == ';');
    CHECK(sscanf("x", "%d", a) == 0 && sscanf("  ", "%d", a) == EOF &&
          sscanf("1", "%d%d", a, a) == 1);
    put_file("f", "7 up\nrest");
    FILE *stream = fopen("f", "r");
    CHECK(fscanf(stream, "%d %[^\n]", a, word) == 2 && a[0] == 7 && fgetc(stream) == '\n');
}

CASE(printf_takes_the_right_argument_after_every_conversion) {
    PRINTS("1.500000 7 2.5e+00 8 0.1 9", "%Lf %d %.1Le %d %Lg %d", 1.5L, 7, 2.5L, 8, 0.1L, 9);
    PRINTS("1234567 7 1234.50 8", "%'d %d %'.2f %d", 1234567, 7, 1234.5, 8);
    PRINTS("0x1.8p+0 7 x 8 ab 9", "%a %d %lc %d %ls %d", 1.5, 7, L'x', 8, L"ab", 9);
    const char *volatile extensions = "%qd %Lu %Zu %C %S %m %#b %d"; // too new or old to be checked
    errno = EPIPE;
    PRINTS("4294967296 4294967297 4294967298 x ab Broken pipe 0b101 7", extensions, 1L << 32,
           (1L << 32) + 1, (1L << 32) + 2, L'x', L"ab", 5, 7);
}

CASE(printf_has_hexadecimal_floats) {
    PRINTS("0x0p+0 -0X1.999999999999AP-4 0x0.0000000000001p-1022", "%a %A %a", 0.0, -0.1, 5e-324);
    PRINTS("0x2p+0 0x1.2p+0 0x1.0p+0 0x1.p+3", "%.0a %.1a %.1a %#a", 1.5, 0x1.18p0, 0x1.08p0, 8.0);
    PRINTS("[+0x001.800p+1][0x1p+10  ][inf]", "[%+013.3a][%-9a][%a]", 3.0, 1024.0, __builtin_inf());
}

FUGUE_CASE(a_long_double_has_113_bits) {
    PRINTS("0.1000000000000000000000000000000000048", "%.37Lf", 0.1L);
    PRINTS("0x1.999999999999999999999999999ap-4", "%La", 0.1L);
    PRINTS("1.189731e+4932 6.475175e-4966", "%Le %Le", __LDBL_MAX__, __LDBL_DENORM_MIN__);
    EQUAL(snprintf(NULL, 0, "%.0Lf", __LDBL_MAX__), 4933);
}

CASE(printf_numbers_its_arguments) {
    PRINTS("b a b", "%2$s %1$s %2$s", "a", "b");
    PRINTS("9 2.5 1.5 7 0.25 %", "%5$d %3$.1Lf %1$.1Lf %2$d %4$g %%", 1.5L, 7, 2.5L, 0.25, 9);
    PRINTS("[  3.14][3.1   ]", "[%1$*2$.*3$f][%1$*4$.1f]", 3.14159, 6, 2, -6);
}

CASE(printf_stores_its_count) {
    signed char narrow[2] = {0, 7};
    int plain = 0;
    long wide = -1;
    PRINTS("ab  1c2", "ab%hhn%3d%nc%ln%d", narrow, 1, &plain, &wide, 2);
    CHECK(narrow[0] == 2 && narrow[1] == 7 && plain == 5 && wide == 6);
}

CASE(wide_characters_are_utf8_outside) {
    wchar_t wide[8];
    USE_UTF8();
    PRINTS("[é€😀][  é][é][€ ]", "[%ls][%4ls][%.4ls][%-4lc]", L"é€😀", L"é", L"é€", L'€');
    FAILS(snprintf(text, sizeof text, "%lc", 0xd800), EILSEQ);
    EQUAL(sscanf("é€😀z ß", "%3ls%*c %lc", wide, wide + 4), 2);
    CHECK(memcmp(wide, L"é€😀\0ß", 5 * sizeof *wide) == 0);
    CHECK(sscanf("\xc3(", "%ls", wide) < 1 && errno == EILSEQ);
}

CASE(scanf_rounds_floats_exactly) {
    float f[2];
    double d[4];
    long double l;
    int after;
    EQUAL(sscanf("0.1 -1e23 .1 7", "%f %lf %Lg %d", f, d, &l, &after), 4);
    CHECK(f[0] == 0.1F && d[0] == -1e23 && l == 0.1L && after == 7);
    EQUAL(sscanf("0x1.8p-1 4.9e-324 1e999 -INFINITY nan", "%la%le%lf%lG%f", d, d + 1, d + 2, d + 3,
                 f),
          5);
    CHECK(d[0] == 0.75 && d[1] == 5e-324 && d[2] > __DBL_MAX__ && d[3] == -d[2] && f[0] != f[0]);
    sprintf(text, "16777217 16777217.%01500d", 1); // a tie, and what is barely more
    CHECK(sscanf(text, "%f%f", f, f + 1) == 2 && f[0] == 16777216 && f[1] == 16777218);
    CHECK(sscanf("1.2534", "%4f%d", f, &after) == 2 && f[0] == 1.25 && after == 34);
    CHECK(sscanf("x", "%f", f) == 0 && sscanf("-.", "%f", f) == 0 && sscanf("", "%f", f) == EOF);
}

CASE(scanf_has_positions_pointers_and_allocation) {
    int a[2];
    long wide[2];
    void *pointer;
    char *word;
    CHECK(sscanf("1 2 3", "%2$d %*d %1$d", a, a + 1) == 2 && a[0] == 3 && a[1] == 1);
    CHECK(sscanf("0x1234567890", "%p", &pointer) == 1 && pointer == (void *)0x1234567890);
    sprintf(text, "%0300d 5 %%", 12);
    CHECK(sscanf(text, "%ms%d%%%n", &word, a, a + 1) == 2 && strlen(word) == 300 && a[1] == 304);
    free(word);
    CHECK(sscanf(text, "%d%d", a, a + 1) == 2 && a[0] == 12 && a[1] == 5);
    const char *volatile extensions = "%'ld %Ld";
    EQUAL(sscanf("99999999999999999999 -4294967297", extensions, wide, wide + 1), 2);
    CHECK(wide[0] == LONG_MAX && wide[1] == -4294967297);
    EQUAL(sscanf("-", "%d", a), 0);
}
