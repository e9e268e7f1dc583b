/* Tests that need a child process: forks, the first call, and a lack of memory. */
#define _POSIX_C_SOURCE 200809L
#include "harness.h"

#ifndef _WIN32
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 300, RACES = 200, RACERS = 3, PATIENCE = 20 };

static int holds_in_child(int (*condition)(void)) {
    int status;
    pid_t child = fork();
    if (child == 0) _exit(!condition());
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static uint64_t parents_hash;
static int agrees_with_parent(void) { return digest(ROUNDS) == parents_hash; }

void test_fork(void) {
    parents_hash = digest(ROUNDS);
    CHECK(holds_in_child(agrees_with_parent));
}

static int started, released;

/* The alarm ends a call that waits for a lock whose owner was left behind by the fork. */
static int answers(void) {
    alarm(PATIENCE);
    return smirnov_sf(2, 0.25) == 0.6875;
}

static void *racer(void *is_right) {
    __atomic_fetch_add(&started, 1, __ATOMIC_SEQ_CST);
    while (!__atomic_load_n(&released, __ATOMIC_SEQ_CST)) sched_yield();
    *(int *)is_right = answers();
    return NULL;
}

/* Threads make the process's first calls, which detect the processor, while it forks. */
static int survives_the_race(void) {
    pthread_t threads[RACERS];
    int is_right[RACERS];
    for (int i = 0; i < RACERS; i++)
        if (pthread_create(&threads[i], NULL, racer, &is_right[i]) != 0) return 0;
    while (__atomic_load_n(&started, __ATOMIC_SEQ_CST) < RACERS) sched_yield();
    __atomic_store_n(&released, 1, __ATOMIC_SEQ_CST);
    int holds = holds_in_child(answers);
    for (int i = 0; i < RACERS; i++) holds &= pthread_join(threads[i], NULL) == 0 && is_right[i];
    return holds;
}

void test_first_call(void) {
    for (int race = 0; race < RACES && CHECK(holds_in_child(survives_the_race)); race++) continue;
}

/* Evenly spaced values need the most memory: 96 MiB here, too much for any arena to have spare. */
static int reports_no_memory(void) {
    enum { LEN = 1 << 22 };
    const struct rlimit nothing = {0, 0};
    double *u = malloc(LEN * sizeof *u);
    smirnov_outcome outcome;
    for (int i = 0; i < LEN; i++) u[i] = (i + 0.5) / LEN;
    if (smirnov_test_one_sample(u, LEN, SMIRNOV_TWO_SIDED, &outcome) != 0 || setrlimit(RLIMIT_AS, &nothing) != 0) return 0;
    int reported = smirnov_test_one_sample(u, LEN, SMIRNOV_TWO_SIDED, &outcome) == -1 && errno == ENOMEM && isnan(outcome.p_value);
    reported &= (errno = 0, smirnov_test_two_samples(u, LEN, u, LEN, 0, 1, &outcome)) == -1 && errno == ENOMEM;
    reported &= (errno = 0, smirnov_test_with_jumps(u, LEN, u, u + 1, 1, 0, &outcome)) == -1 && errno == ENOMEM;
    reported &= (errno = 0, isnan(smirnov_two_sample_sf(LEN, LEN + 1, 1e-5, 0))) && errno == ENOMEM;
    free(u);
    return reported && smirnov_sf(2, 0.25) == 0.6875;
}

void test_out_of_memory(void) { CHECK(holds_in_child(reports_no_memory)); }
#endif
