// smirnov: the types of smirnov.hpp, and how its functions call the C ones. Include that header.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SMIRNOV_TYPES_HPP
#define SMIRNOV_TYPES_HPP

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "smirnov.h"
#include "smirnov_values.hpp"

namespace kolmogorov_smirnov {

/// `greater` tests D+, by which the first distribution function rises above the second.
enum class alternative { two_sided = SMIRNOV_TWO_SIDED, greater = SMIRNOV_GREATER, less = SMIRNOV_LESS };

/// The p-value of two samples: that of continuous data, as in SciPy, or exact given the ties, as in R. `automatic` is
/// the second, or within 1% of it where that is much quicker.
enum class ties { ignore = SMIRNOV_IGNORE_TIES, condition = SMIRNOV_CONDITION_ON_TIES, automatic = SMIRNOV_AUTO_TIES };

/// The default `resolution`: values whose ties matter are read as rounded, each up to the midpoints with its neighbours.
/// A step, which for times is in ticks, states the rounding. 0 takes the values as they are.
inline constexpr double infer_resolution = SMIRNOV_INFER_RESOLUTION;

/// smirnov.h gives each one's parameters.
enum class family {
    normal = SMIRNOV_NORMAL,
    lognormal = SMIRNOV_LOGNORMAL,
    exponential = SMIRNOV_EXPONENTIAL,
    gumbel = SMIRNOV_GUMBEL,
    weibull = SMIRNOV_WEIBULL,
    logistic = SMIRNOV_LOGISTIC
};

/// The fields of smirnov_outcome. `location` is the observation at which the statistic is reached, as a double. For a
/// time that is its count of ticks, and for counts it is the index of a bin.
struct [[nodiscard]] result {
    double statistic, p_value, log_p_value, location;
    int sign;
    bool exact;
    /// Every reason why the answer needs care, as a sum of the SMIRNOV_WARNING_ flags. See smirnov_warning_sentence.
    unsigned flags;
    /// The sentence of the first flag, or empty. It lasts as long as the program.
    std::string_view warning;
    /// What was done, such as "one sample; values read as rounded".
    std::string method;
};

/// A distribution that is known beforehand. Make one with `continuous`, `discrete` or `listed`, and then set any other
/// field that you know. smirnov.h describes them, as those of smirnov_null.
struct distribution {
    std::function<double(double)> cdf, sf, pmf, quantile;
    bool is_discrete = false, has_accurate_tails = false;
    double least = 0, greatest = 0, shift = 0;
    std::vector<double> values, probabilities;
};

inline distribution continuous(std::function<double(double)> cdf) {
    distribution null;
    null.cdf = std::move(cdf);
    return null;
}

/// One on the whole numbers from `least` to `greatest`, by default with no end. For a pmf alone, pass nullptr as the cdf.
inline distribution discrete(std::function<double(double)> cdf, double least = 0,
                             double greatest = (std::numeric_limits<double>::max)()) {
    distribution null = continuous(std::move(cdf));
    null.is_discrete = true, null.least = least, null.greatest = greatest;
    return null;
}

/// With no values, the probabilities are those of 0, 1, 2 and so on.
inline distribution listed(std::vector<double> probabilities, std::vector<double> values = {}) {
    distribution null;
    null.probabilities = std::move(probabilities), null.values = std::move(values);
    return null;
}

/// The shape of a band: one width everywhere, or the same probability of leaving it for each order statistic.
enum class band_method { ks = SMIRNOV_KS_BAND, equal_levels = SMIRNOV_EQUAL_LEVELS };

/// Two step functions, and the probability that a function stays between them everywhere.
struct [[nodiscard]] band {
    std::vector<smirnov_step> steps;
    double coverage;
};

struct [[nodiscard]] fit_result : result {
    std::array<double, 2> parameters;
};

namespace detail {

inline const char *phrase_of(const smirnov_outcome &outcome) {
    switch (outcome.reading) {
    case SMIRNOV_READ_ROUNDED: return "; values read as rounded";
    case SMIRNOV_READ_DISCRETE: return "; the cdf read as a step function";
    case SMIRNOV_READ_GIVEN_TIES: return "; conditioned on ties";
    default: return outcome.flags & SMIRNOV_WARNING_IGNORED_TIES ? "; ties ignored" : "";
    }
}

// `call` takes the options, and returns whether the C function succeeded. The result is its warning.
template <class Call>
const char *call_with(double effort, double resolution, Call call) {
    smirnov_options options{sizeof options, effort, nullptr, nullptr, nullptr, nullptr, resolution};
    errno = 0;
    if (!call(&options)) {
        if (errno == ENOMEM) SMIRNOV_THROW(std::bad_alloc());
        if (errno == ENOTRECOVERABLE) SMIRNOV_THROW(std::logic_error(options.error));
        SMIRNOV_THROW(std::domain_error(options.error));
    }
    return options.warning ? options.warning : "";
}

// `call` takes an outcome and the options, and returns the C function's status.
template <class Call>
result checked(const char *subject, double effort, double resolution, Call call) {
    smirnov_outcome found{};
    const char *warning = call_with(effort, resolution, [&](smirnov_options *options) { return call(&found, options) == 0; });
    return {found.statistic, found.p_value, found.log_p_value, found.location, found.sign, found.exact != 0,
            found.flags, warning, std::string(subject) + phrase_of(found)};
}

// A null for the library. No exception may cross that, so one that a function throws is kept until the call has ended.
class native_null {
public:
    using batch = std::function<void(const double *, double *, std::size_t)>;

    explicit native_null(batch cdf) : batches_{{std::move(cdf)}} { bind(); }

    explicit native_null(const distribution &null) : batches_{{each(null.cdf), each(null.sf), each(null.pmf), each(null.quantile)}} {
        if (!null.values.empty() && null.values.size() != null.probabilities.size())
            SMIRNOV_THROW(std::domain_error("the lengths differ: pass one probability for each value"));
        bind();
        native_.is_discrete = null.is_discrete, native_.has_accurate_tails = null.has_accurate_tails;
        native_.least = null.least, native_.greatest = null.greatest, native_.shift = null.shift;
        native_.values = null.values.empty() ? nullptr : null.values.data();
        native_.probabilities = null.probabilities.data(), native_.len = null.probabilities.size();
    }

    native_null(const native_null &) = delete;
    native_null &operator=(const native_null &) = delete;

    const smirnov_null *get() const { return &native_; }

    // The result of a call, unless a function threw during it.
    template <class Result>
    Result after(Result found) const {
        if (thrown_) std::rethrow_exception(thrown_);
        return found;
    }

private:
    static batch each(const std::function<double(double)> &function) {
        if (!function) return nullptr;
        return [&function](const double *x, double *found, std::size_t len) { std::transform(x, x + len, found, std::cref(function)); };
    }

    template <std::size_t Which>
    static int call(const double *x, double *found, std::size_t len, void *context) {
        native_null &self = *static_cast<native_null *>(context);
#ifdef SMIRNOV_HAS_EXCEPTIONS
        try {
            self.batches_[Which](x, found, len);
        } catch (...) {
            self.thrown_ = std::current_exception();
        }
#endif
        return self.thrown_ ? 1 : 0;
    }

    void bind() {
        native_.cdf = batches_[0] ? call<0> : nullptr, native_.sf = batches_[1] ? call<1> : nullptr;
        native_.pmf = batches_[2] ? call<2> : nullptr, native_.quantile = batches_[3] ? call<3> : nullptr;
        native_.context = this;
    }

    std::array<batch, 4> batches_;
    smirnov_null native_{};
    std::exception_ptr thrown_;
};

// A sample as doubles, which must tell its values apart.
template <class Range>
std::vector<double> sample_of(Range &range) {
    const auto values = numbers_of(range);
    std::vector<double> x = doubles_of(values);
    if (are_blurred(values, x))
        SMIRNOV_THROW(std::domain_error("the values are too close together for doubles: subtract a number near them"));
    return x;
}

// `call` takes a band and the options, and returns the C function's status.
template <class Call>
band band_from(Call call) {
    struct owned : smirnov_band {
        ~owned() { smirnov_band_free(this); }
    } found{};
    call_with(1, 0, [&](smirnov_options *options) { return call(&found, options) == 0; });
    return {{found.steps, found.steps + found.len}, found.coverage};
}

// Whether a C function's number is a result. Under -ffast-math, std::isnan is a constant.
inline bool is_number(const double &value) { return magnitude_bits(value) <= infinity_bits; }

}  // namespace detail

}  // namespace kolmogorov_smirnov

#endif
