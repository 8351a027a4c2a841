# Flips t if every c is 1. Each a starts and ends in 0.
.v c0 c1 c2 c3 a0 a1 t
BEGIN
tof c0 c1 a0
tof c2 a0 a1
tof c3 a1 t
tof c2 a0 a1
tof c0 c1 a0
END
