# Adds a times b to c, modulo x^4 + x + 1.
.v a0 a1 a2 a3 b0 b1 b2 b3 c0 c1 c2 c3
BEGIN
tof a0 b0 c0
tof a0 b1 c1
tof a0 b2 c2
tof a0 b3 c3
tof b3 b0
tof a1 b3 c0
tof a1 b0 c1
tof a1 b1 c2
tof a1 b2 c3
tof b2 b3
tof a2 b2 c0
tof a2 b3 c1
tof a2 b0 c2
tof a2 b1 c3
tof b1 b2
tof a3 b1 c0
tof a3 b2 c1
tof a3 b3 c2
tof a3 b0 c3
tof b1 b2
tof b2 b3
tof b3 b0
END
