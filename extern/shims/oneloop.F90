! OneLOop behind the signature of src/native/shims.h, at mu = 1.

subroutine lt_oneloop_start() bind(c)
  use avh_olo
  implicit none
  call olo_unit(-1)
  call olo_scale(1d0)
  call olo_onshell(0d0)  ! shells are matched exactly
end subroutine

function lt_oneloop(which, s, m, is_complex, series) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_int
  use kind_types, only: wp => dp
  use avh_olo
  implicit none
#include "oneloop_body.inc"
end function

function lt_oneloop_quad(which, s, m, is_complex, series) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_int
  use kind_types, only: wp => qp
  use avh_olo
  implicit none
#include "oneloop_body.inc"
end function
