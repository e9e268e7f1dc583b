/* Inputs on which other libraries have failed. The values are multiprecision ones, rounded. */
#include <string.h>

#include "harness.h"

void test_values(void) {
    CHECK(smirnov_pdf(50000, 0.002) == 268.21670565723144);
    CHECK(smirnovp(50000, 0.002) == -268.21670565723144);
    CHECK(smirnov(1 << 30, 1e-4) == 4.715937547939542e-10);
    CHECK(smirnov(1000001, 0.001) == 0.13524481927494492);
    CHECK(smirnov_sf(3000000000, 1e-5) == 0.5488079773790556);
    CHECK(smirnov_sf(1012, 0.45) == 7.646502943051995e-188);
    CHECK(smirnov_sf(1013, 0.45) == 4.996413054369098e-188);
    CHECK(smirnov_pdf(2, 0.499984) == 1.999968);
    CHECK(smirnov_isf(2, 0.01) == 0.9);
    CHECK(smirnovi(10, 1.055e-6) == 0.753671966708076985);
    CHECK(smirnov_isf(400, 0x1p-500) == 0.624016254177108494);
    CHECK(smirnov_isf(500, 0x1p-1023) == 0.766817479746351600);
    CHECK(smirnov_isf(1000000, 0.05) == 0.00122370669233401589);
    CHECK(smirnov_quantile(1000000, 0.05, 0.95) == 0.00122370669233401589);
    CHECK(smirnov_logsf(100000, 0.1) == -2004.5307248207198);

    /* For n = 2 and x <= 1/2, the CDF is x(1 + x). */
    double sf, cdf, pdf;
    CHECK(smirnov_sf_cdf_pdf(2, 0.25, &sf, &cdf, &pdf) == 0 && sf == 0.6875 && cdf == 0.3125 && pdf == 1.5);
    CHECK(smirnov_cdf(2, 0.25) == 0.3125 && smirnovc(2, 0.25) == 0.3125);
    CHECK(smirnov_ppf(2, 0.3125) == 0.25 && smirnovci(2, 0.3125) == 0.25);
    CHECK(smirnov_quantile(2, 1, 0x1p-80) == 0x1p-80);
    CHECK(smirnov_logcdf(2, 0.25) == -1.16315080980568086307);
    CHECK(smirnov_logpdf(2, 0.25) == 0.405465108108164381978);
    for (int i = 1; i < 1000; i++) CHECK(same_bits(smirnov_logpdf(1, i / 1000.0), 0)); /* the uniform distribution */
    CHECK(smirnov_isf_log(100000, -2000) == 0.0998871745129774305974);

    CHECK(kolmogorov(1.0) == 0.269999671677354521205);
    CHECK(kolmogc(0.1) == 6.60930524224556091107e-53);
    CHECK(kolmogp(1.0) == -1.07194855835694176247);
    CHECK(kolmogi(0.05) == 1.35809863932255059407);
    CHECK(kolmogci(1e-300) == 0.0421362432719460014078);

    CHECK(smirnov_version()[0] == '0' + SMIRNOV_VERSION_MAJOR && smirnov_version()[1] == '.');
}
