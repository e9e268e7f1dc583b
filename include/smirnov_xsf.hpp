// The ten functions of xsf's kolmogorov.h, in xsf::cephes and xsf::cpu, forwarded to libsmirnov.
// Replace that file's contents with `#include <smirnov_xsf.hpp>` and link the library. For C++11
// and later, on the CPU.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A domain error gives NaN and calls SMIRNOV_XSF_DOMAIN_ERROR(name). Unless you define that macro
// first, it calls xsf::set_error, or does nothing if xsf/error.h is not on the include path.
#ifndef SMIRNOV_XSF_HPP
#define SMIRNOV_XSF_HPP

#include <cmath>

#include "smirnov.h"

#if !defined(SMIRNOV_XSF_DOMAIN_ERROR) && defined(__has_include)
#if __has_include(<xsf/error.h>)
#include <xsf/error.h>
#define SMIRNOV_XSF_DOMAIN_ERROR(name) ::xsf::set_error(name, SF_ERROR_DOMAIN, nullptr)
#endif
#endif
#ifndef SMIRNOV_XSF_DOMAIN_ERROR
#define SMIRNOV_XSF_DOMAIN_ERROR(name) static_cast<void>(name)
#endif

#ifdef SMIRNOV_CEPHES_PREFIX
#define SMIRNOV_XSF_SYMBOL(name) ::cephes_##name
#else
#define SMIRNOV_XSF_SYMBOL(name) ::name
#endif

namespace smirnov_xsf {

// Only a domain error makes NaN of a number, so errno need not be read.
inline double checked(const char *name, double argument, double result) {
    if (std::isnan(result) && !std::isnan(argument)) SMIRNOV_XSF_DOMAIN_ERROR(name);
    return result;
}

} // namespace smirnov_xsf

#define SMIRNOV_XSF_FINITE(name) \
    inline double name(int n, double x) { return ::smirnov_xsf::checked(#name, x, SMIRNOV_XSF_SYMBOL(name)(n, x)); }
#define SMIRNOV_XSF_LIMIT(name) \
    inline double name(double x) { return ::smirnov_xsf::checked(#name, x, SMIRNOV_XSF_SYMBOL(name)(x)); }

namespace xsf {
namespace cephes {

SMIRNOV_XSF_FINITE(smirnov)
SMIRNOV_XSF_FINITE(smirnovc)
SMIRNOV_XSF_FINITE(smirnovp)
SMIRNOV_XSF_FINITE(smirnovi)
SMIRNOV_XSF_FINITE(smirnovci)
SMIRNOV_XSF_LIMIT(kolmogorov)
SMIRNOV_XSF_LIMIT(kolmogc)
SMIRNOV_XSF_LIMIT(kolmogp)
SMIRNOV_XSF_LIMIT(kolmogi)
SMIRNOV_XSF_LIMIT(kolmogci)

} // namespace cephes

// For a caller who has no xsf, the ten are in xsf::cpu too. The directive names a namespace outside
// xsf::cpu, so the wrappers that xsf/cpu/stats.h declares there hide them from every kind of call.
namespace from_smirnov {
using cephes::kolmogc;
using cephes::kolmogci;
using cephes::kolmogi;
using cephes::kolmogorov;
using cephes::kolmogp;
using cephes::smirnov;
using cephes::smirnovc;
using cephes::smirnovci;
using cephes::smirnovi;
using cephes::smirnovp;
} // namespace from_smirnov
namespace cpu {
using namespace from_smirnov;
} // namespace cpu

} // namespace xsf

#undef SMIRNOV_XSF_FINITE
#undef SMIRNOV_XSF_LIMIT
#undef SMIRNOV_XSF_SYMBOL

#endif
