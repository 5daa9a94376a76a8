  ! The body of both entry points of oneloop.F90, in the working precision wp.
  integer(c_int), value :: which, is_complex
  real(wp), intent(in) :: s(6)
  complex(wp), intent(in) :: m(4)
  complex(wp), intent(out) :: series(0:2)
  integer(c_int) :: status

  olo_errorcode = 0
  if (is_complex /= 0) then
#define MASS(i) m(i)
#include "oneloop_calls.inc"
#undef MASS
  else
#define MASS(i) real(m(i), wp)
#include "oneloop_calls.inc"
#undef MASS
  end if
  status = olo_errorcode
