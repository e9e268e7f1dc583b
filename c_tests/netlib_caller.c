/* Written as the callers of Netlib's cephes are, with its mtherr. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "smirnov_netlib.h"

static const char *reported = "";

int mtherr(char *name, int code) {
    reported = code == 1 ? name : "another code";
    return 0;
}

static int reports(double result, double expected, const char *name) {
    int holds = result == expected && strcmp(reported, name) == 0;
    reported = "";
    return holds;
}

void test_netlib_caller(void) {
    CHECK(reports(smirnov(2, 0.25), 0.6875, "") && reports(smirnovi(2, 0.6875), 0.25, ""));
    CHECK(reports(smirnov(0, 0.5), -1, "") && reports(smirnov(2, -0.1), -1, "") && reports(smirnov(2, 1.1), -1, ""));
    CHECK(reports(smirnov(2, 0), 1, "") && reports(smirnov(2, 1), 0, "") && reports(smirnovi(2, 1), 0, ""));
    CHECK(reports(smirnovi(2, 0), 0, "smirnovi") && reports(smirnovi(2, 1.1), 0, "smirnovi"));
    CHECK(reports(smirnovi(0, 0.5), 0, "smirnovi"));
    CHECK(reports(kolmogorov(1), 0.269999671677354521205, "") && kolmogorov(-1) == kolmogorov(1));
    CHECK(reports(kolmogi(0.05), 1.35809863932255059407, ""));
    CHECK(reports(kolmogi(0), 0, "kolmogi") && reports(kolmogi(2), 0, "kolmogi"));
    CHECK(isnan(smirnovi(2, NAN)) && isnan(kolmogi(NAN)) && *reported == 0);
}
