# julia example.jl
const library = "libsmirnov"

struct Outcome
    statistic::Cdouble
    p_value::Cdouble
    log_p_value::Cdouble
    location::Cdouble
    sign::Cint
    exact::Cint
    flags::Cuint
    reading::Cint
    correction::Cdouble
    log_likelihood::Cdouble
end

const TWO_SIDED, AUTO_TIES = 0, 2

sf, cdf, pdf = Ref(0.0), Ref(0.0), Ref(0.0)
@ccall library.smirnov_sf_cdf_pdf(10::Cint, 0.3::Cdouble, sf::Ref{Cdouble}, cdf::Ref{Cdouble}, pdf::Ref{Cdouble})::Cint
println(sf[])
println(@ccall library.smirnovi(1_000_000::Cint, 0.05::Cdouble)::Cdouble)

a, b, outcome = [1.0, 2.0], [3.0, 4.0, 5.0], Ref{Outcome}()
status = @ccall library.smirnov_test_two_samples(
    a::Ptr{Cdouble}, length(a)::Csize_t, b::Ptr{Cdouble}, length(b)::Csize_t,
    TWO_SIDED::Cint, AUTO_TIES::Cint, outcome::Ref{Outcome})::Cint
systemerror("smirnov_test_two_samples", status != 0)
println(outcome[].p_value)
