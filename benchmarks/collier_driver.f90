! COLLIER at its best: the cache on, the packed form, and the finite part alone.

subroutine start(lines) bind(c)
  use, intrinsic :: iso_c_binding
  use COLLIER
  implicit none
  integer(c_int), value :: lines

  call Init_cll(6, 6, '')
  call SwitchOffErrStop_cll()
  call SetDeltaIR_cll(0d0, acos(-1d0)**2 / 6)
  ! Below six lines, its direct tensor reduction writes outside the cache.
  if (lines < 6) call SwitchOffTenRed_cll()
  call InitCacheSystem_cll(1, 6)
end subroutine

! The loops of an event follow each other, and share the cache.
subroutine tensors(lines, rank, loops, events, entries, chords, invariants, masses2, finite) bind(c)
  use, intrinsic :: iso_c_binding
  use COLLIER
  implicit none
  integer(c_int), value :: lines, rank, loops, events, entries
  complex(c_double_complex), intent(in) :: chords(0:3, lines - 1, events), masses2(lines, events)
  complex(c_double_complex), intent(in) :: invariants(lines * (lines - 1) / 2, events)
  complex(c_double_complex), intent(out) :: finite(entries, events)
  complex(c_double_complex) :: uv(entries)
  integer :: i

  do i = 1, events
    if (mod(i - 1, loops) == 0) call InitEvent_cll(1)
    associate (T => finite(:, i), K => chords(:, :, i), s => invariants(:, i), m => masses2(:, i))
      if (lines == 3) call Cten_cll(T, uv, K, s, m, rank)
      if (lines == 4) call Dten_cll(T, uv, K, s, m, rank)
      if (lines == 5) call Eten_cll(T, uv, K, s, m, rank)
      if (lines == 6) call Ften_cll(T, uv, K, s, m, rank)
    end associate
  end do
end subroutine
