// smirnov: the Kolmogorov-Smirnov tests, for C++17. The distributions, such as smirnov_sf, are in smirnov.h.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A sample is any range of numbers, or of std::chrono durations or time points. Bad input throws std::domain_error
// with the cause.
#ifndef SMIRNOV_HPP
#define SMIRNOV_HPP

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <exception>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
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

// `call` takes an outcome and the options, and returns the C function's status.
template <class Call>
result checked(const char *subject, double effort, double resolution, Call call) {
    smirnov_options options{sizeof options, effort, nullptr, nullptr, nullptr, nullptr, resolution};
    smirnov_outcome found{};
    errno = 0;
    if (call(&found, &options) != 0) {
        if (errno == ENOMEM) SMIRNOV_THROW(std::bad_alloc());
        if (errno == ENOTRECOVERABLE) SMIRNOV_THROW(std::logic_error(options.error));
        SMIRNOV_THROW(std::domain_error(options.error));
    }
    const char *warning = options.warning ? options.warning : "";
    return {found.statistic, found.p_value, found.log_p_value, found.location, found.sign, found.exact != 0,
            found.flags, warning, std::string(subject) + phrase_of(found)};
}

// The library's callback, for a function of a batch of points. No exception may cross the library, so one is kept here.
template <class Batch>
struct callback {
    Batch batch;
    std::exception_ptr thrown;

    static int call(const double *x, double *lower, std::size_t len, void *context) {
        callback &self = *static_cast<callback *>(context);
#ifdef SMIRNOV_HAS_EXCEPTIONS
        try {
            self.batch(x, lower, len);
        } catch (...) {
            self.thrown = std::current_exception();
        }
#endif
        return self.thrown ? 1 : 0;
    }
};

}  // namespace detail

/// Tests a sample against a distribution function, whose parameters must not have been fitted to this sample. The
/// function gets each value in its own type. If the values are read as rounded, it also gets points between and beyond
/// them, in the type of its parameter. A generic function gets those as doubles, or as times that count in doubles.
template <class Range, class Cdf>
result test_one_sample(Range &&sample, Cdf &&cdf, alternative side = alternative::two_sided,
                       double resolution = infer_resolution) {
    using value_type = detail::element<Range>;
    std::vector<decltype(detail::number_of(std::declval<value_type>()))> numbers;
    std::vector<double> y, u;
    for (auto &&value : sample) {
        numbers.push_back(detail::number_of(static_cast<value_type>(value)));
        detail::refuse_nan(y.emplace_back(static_cast<double>(numbers.back())));
        u.push_back(static_cast<double>(cdf(value)));
    }
    const auto batch = [&](const double *x, double *lower, std::size_t len) {
        for (std::size_t i = 0; i < len; i++)
            lower[i] = x == y.data() ? u[i] : detail::between_values<value_type>(cdf, x[i], y.size());
    };
    detail::callback<decltype(batch)> back{batch, nullptr};
    const smirnov_null null{back.call, nullptr, &back};
    return detail::checked("one sample", 1, resolution, [&](smirnov_outcome *found, smirnov_options *options) {
        // Where doubles cannot tell the values apart, F still can.
        if (resolution <= 0 && detail::are_blurred(numbers, y)) {
            const int status = smirnov_test_one_sample_ex(u.data(), u.size(), static_cast<int>(side), found, options);
            if (status == 0) found->location = smirnov_observation_at(y.data(), u.data(), u.size(), found);
            return status;
        }
        const int status = smirnov_test_sample_ex(y.data(), y.size(), &null, static_cast<int>(side), found, options);
        if (back.thrown) std::rethrow_exception(back.thrown);
        return status;
    });
}

/// Tests whether two samples come from one distribution. `effort` multiplies the limit on work. Times of different
/// units are compared in their common type.
template <class First, class Second>
result test_two_samples(First &&first, Second &&second, alternative side = alternative::two_sided,
                        ties rule = ties::automatic, double effort = 1) {
    const auto a = detail::numbers_beside<detail::element<Second>>(first);
    const auto b = detail::numbers_beside<detail::element<First>>(second);
    std::vector<double> x = detail::doubles_of(a), y = detail::doubles_of(b);
    // The test needs only the order. So where a double cannot hold a value, the ranks stand in for all of them.
    std::vector<detail::key> sorted;
    if (detail::rounding_of(a, x) > 0 || detail::rounding_of(b, y) > 0) {
        for (auto value : a) sorted.push_back(detail::key_of(value));
        for (auto value : b) sorted.push_back(detail::key_of(value));
        std::sort(sorted.begin(), sorted.end());
        const auto rank = [&](auto value) {
            return static_cast<double>(std::lower_bound(sorted.begin(), sorted.end(), detail::key_of(value)) - sorted.begin());
        };
        std::transform(a.begin(), a.end(), x.begin(), rank);
        std::transform(b.begin(), b.end(), y.begin(), rank);
    }
    result found = detail::checked("two samples", effort, 0, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_two_samples_ex(x.data(), x.size(), y.data(), y.size(), static_cast<int>(side),
                                           static_cast<int>(rule), outcome, options);
    });
    if (!sorted.empty()) {
        const detail::key at = sorted.at(static_cast<std::size_t>(found.location));
        found.location = static_cast<double>(at.first + at.second);
    }
    return found;
}

/// Tests `counts[k]` values in bin k against a distribution that gives that bin `probabilities[k]`. The bins are in
/// rising order, and the probabilities must not have been fitted to these counts.
template <class Counts, class Probabilities>
result test_discrete(Counts &&counts, Probabilities &&probabilities, alternative side = alternative::two_sided,
                     double effort = 1) {
    const std::vector<std::int64_t> observed = detail::counts_of(counts);
    const std::vector<double> expected = detail::probabilities_of(probabilities);
    if (observed.size() != expected.size())
        SMIRNOV_THROW(std::domain_error("the lengths differ: pass one count and one probability for each bin"));
    return detail::checked("counts", effort, 0, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_discrete_ex(observed.data(), expected.data(), observed.size(), static_cast<int>(side),
                                        outcome, options);
    });
}

/// `test_two_samples` for two sets of counts in the same rising bins. Bins are ties, so it conditions on them.
template <class First, class Second>
result test_two_histograms(First &&first, Second &&second, alternative side = alternative::two_sided,
                           ties rule = ties::condition, double effort = 1) {
    const std::vector<std::int64_t> a = detail::counts_of(first), b = detail::counts_of(second);
    if (a.size() != b.size()) SMIRNOV_THROW(std::domain_error("the lengths differ: pass two counts for each bin"));
    return detail::checked("two sets of counts", effort, 0, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_two_histograms_ex(a.data(), b.data(), a.size(), static_cast<int>(side),
                                              static_cast<int>(rule), outcome, options);
    });
}

/// Fits a family to a sample, and tests the same sample against the result, on both sides. For times, the parameters
/// are in ticks.
template <class Range>
fit_result test_fitted(Range &&sample, family kind = family::normal, double resolution = infer_resolution) {
    const auto values = detail::numbers_of(sample);
    const std::vector<double> x = detail::doubles_of(values);
    if (detail::are_blurred(values, x))
        SMIRNOV_THROW(std::domain_error("the values are too close together for doubles: subtract a number near them"));
    std::array<double, 2> parameters{};
    const auto call = [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_fitted_ex(x.data(), x.size(), static_cast<int>(kind), parameters.data(), outcome, options);
    };
    const result found = detail::checked("one sample, with fitted parameters", 1, resolution, call);
    return {found, parameters};
}

}  // namespace kolmogorov_smirnov

#undef SMIRNOV_HAS_EXCEPTIONS
#undef SMIRNOV_THROW

#endif
