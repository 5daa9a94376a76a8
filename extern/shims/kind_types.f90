! The two kinds of real number that OneLOop expects its host to define.
module kind_types
  implicit none
  integer, parameter :: dp = kind(1d0)
  integer, parameter :: qp = selected_real_kind(33)
end module
