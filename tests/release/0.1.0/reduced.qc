.v q0 q1 q2 q3
.i q0 q1 q2 q3
BEGIN
H q0
H q1
tof q3 q1
T* q1
tof q0 q1
T q1
tof q3 q1
T* q1
tof q0 q1
T q1
T q3
tof q0 q3
T* q3
tof q0 q3
T q0
H q1
tof q2 q0
END
