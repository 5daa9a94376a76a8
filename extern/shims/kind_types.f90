! The kind of real number that OneLOop expects its host to define.
module kind_types
  implicit none
  integer, parameter :: dp = kind(1d0)
end module
