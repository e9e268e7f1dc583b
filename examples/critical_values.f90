! gfortran critical_values.f90 $(pkg-config --libs smirnov)
program critical_values
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    real(c_double) function smirnov_sf(n, x) bind(c)
      import
      integer(c_int64_t), value :: n
      real(c_double), value :: x
    end function

    integer(c_int) function smirnov_isf_array(n, p, x, length) bind(c)
      import
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: p(*)
      real(c_double), intent(out) :: x(*)
      integer(c_size_t), value :: length
    end function
  end interface

  real(c_double) :: levels(2) = [0.05_c_double, 0.01_c_double], x(2)

  if (smirnov_isf_array(1000000_c_int64_t, levels, x, size(x, kind=c_size_t)) /= 0) error stop "bad input"
  print "(es23.16)", smirnov_sf(3000000000_c_int64_t, 1e-5_c_double), x
end program
