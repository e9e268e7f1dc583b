#ifndef CHECK_H
#define CHECK_H

/* Counts and reports a failure, and yields the condition. For the main thread only. */
#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
int check(int holds, const char *text, const char *file, int line);

/* Tells the two zeros apart, and takes any NaN for any other. */
int same_bits(double a, double b);

#endif
