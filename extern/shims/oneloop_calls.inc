    ! The cases are those of enum lt_function; MASS selects the real or complex routine.
    select case (which)
    case (1); call olo_a0(series, MASS(1))
    case (2); call olo_b0(series, s(1), MASS(1), MASS(2))
    case (3); call olo_c0(series, s(1), s(2), s(3), MASS(1), MASS(2), MASS(3))
    case (4); call olo_d0(series, s(1), s(2), s(3), s(4), s(5), s(6), MASS(1), MASS(2), MASS(3), MASS(4))
    case (5); call olo_db0(series, s(1), MASS(1), MASS(2))
    end select
