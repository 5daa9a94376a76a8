! OneLOop behind the signature of src/native/libraries/shims.h, at mu = 1.

subroutine lt_oneloop_start() bind(c)
  use avh_olo_dp
  implicit none
  call olo_unit(-1)
  call olo_scale(1d0)
  call olo_onshell(0d0)  ! shells are matched exactly
end subroutine

function lt_oneloop(which, s, m, is_complex, series) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_int
  use kind_types, only: dp
  use avh_olo_units, only: errorcode
  use avh_olo_dp
  implicit none
  integer(c_int), value :: which, is_complex
  real(dp), intent(in) :: s(6)
  complex(dp), intent(in) :: m(4)
  complex(dp), intent(out) :: series(0:2)
  integer(c_int) :: status

  errorcode = 0
  if (is_complex /= 0) then
#define MASS(i) m(i)
#include "oneloop_calls.inc"
#undef MASS
  else
#define MASS(i) real(m(i), dp)
#include "oneloop_calls.inc"
#undef MASS
  end if
  status = errorcode
end function
