! COLLIER at its best: the cache on, the packed form, and the finite part alone.

subroutine start() bind(c)
  use COLLIER
  implicit none
  call Init_cll(6, 6, '')
  call InitCacheSystem_cll(1, 6)
  call SetErrStop_cll(-20)
  call SetDeltaIR_cll(0d0, acos(-1d0)**2 / 6)
end subroutine

subroutine tensors(lines, rank, events, entries, chords, invariants, masses2, finite) bind(c)
  use, intrinsic :: iso_c_binding
  use COLLIER
  implicit none
  integer(c_int), value :: lines, rank, events, entries
  complex(c_double_complex), intent(in) :: chords(0:3, lines - 1, events), masses2(lines)
  complex(c_double_complex), intent(in) :: invariants(lines * (lines - 1) / 2, events)
  complex(c_double_complex), intent(out) :: finite(entries, events)
  complex(c_double_complex) :: uv(entries)
  integer :: i

  do i = 1, events
    call InitEvent_cll(1)
    if (lines == 5) call Eten_cll(finite(:, i), uv, chords(:, :, i), invariants(:, i), masses2, rank)
    if (lines == 6) call Ften_cll(finite(:, i), uv, chords(:, :, i), invariants(:, i), masses2, rank)
  end do
end subroutine
