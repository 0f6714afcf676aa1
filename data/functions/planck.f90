! A command: prints x^3 / (e^x - 1) for the x that is its argument. The integral over all x > 0 is pi^4 / 15.
!
!   gfortran -o planck planck.f90
!   sondage integrate --command './planck {x}' --var x=0:50 --rtol 1e-8
program planck
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  character(len=64) :: argument
  real(real64) :: x, radiance

  call get_command_argument(1, argument)
  read (argument, *) x
  radiance = 0
  if (x > 0) radiance = x**3 * exp(-x / 2) / (2 * sinh(x / 2))

  print *, 'x =', x           ! Only the last line counts.
  print '(d25.17)', radiance
end program planck
