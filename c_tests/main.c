/*
 * harness [--calls N] [--skip NAME]... [NAME]...   runs the named tests, or all
 * harness [--calls N] --digest                     prints a hash of results, to compare processors
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* first_call needs a process that has not yet called the library. */
#ifdef _WIN32
#define POSIX_TESTS(X)
#else
#define POSIX_TESTS(X) X(first_call) X(out_of_memory) X(fork) X(stack_depth)
#endif
#define TESTS(X)                                                                                        \
    POSIX_TESTS(X) X(values) X(edges) X(errors) X(cephes_edges) X(cephes_caller) X(netlib_caller)       \
    X(arrays) X(array_errors) X(sample) X(sample_errors) X(callback) X(cells) X(decisions) X(fuzz_nulls) X(threads) X(small_stack) X(fuzz) \
    X(two_sided_edges) X(two_samples) X(separate_samples) X(flat_quantiles) X(two_sample_errors)        \
    X(crossing) X(jumps) X(counts) X(discrete) X(options) X(interrupt) X(fuzz_recursions)            \
    X(fitted) X(fuzz_fitted) X(rounding_modes) X(abi)
#define DECLARE(name) void test_##name(void);
#define ENTRY(name) {#name, test_##name, 0, 0},

TESTS(DECLARE)

static struct test {
    const char *name;
    void (*run)(void);
    int named, skipped;
} tests[] = {TESTS(ENTRY)};

long long calls = 300000;
static long failures;

int check(int holds, const char *text, const char *file, int line) {
    if (!holds && failures++ < 50) printf("%s:%d: %s\n", file, line, text);
    return holds;
}

static struct test *find(const char *name) {
    for (size_t i = 0; i < COUNT(tests); i++)
        if (strcmp(tests[i].name, name) == 0) return &tests[i];
    fprintf(stderr, "no test is named %s\n", name);
    exit(2);
}

int main(int argc, char **argv) {
    int any_named = 0, passed = 0, failed = 0;
    setvbuf(stdout, NULL, _IONBF, 0);
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--digest") == 0) return printf("%016" PRIx64 "\n", digest((int)(calls / 100))) < 0;
        if (strcmp(argv[i], "--calls") == 0 && i + 1 < argc) calls = atoll(argv[++i]);
        else if (strcmp(argv[i], "--skip") == 0 && i + 1 < argc) find(argv[++i])->skipped = 1;
        else any_named = find(argv[i])->named = 1;
    }
    for (size_t i = 0; i < COUNT(tests); i++) {
        long before = failures;
        if (tests[i].skipped || (any_named && !tests[i].named)) continue;
        tests[i].run();
        printf("%-16s %s\n", tests[i].name, failures == before ? "ok" : "FAILED");
        ++*(failures == before ? &passed : &failed);
    }
    printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
