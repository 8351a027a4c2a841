# Adds a times b to c, modulo x^8 + x^4 + x^3 + x^2 + 1, with 113 T gates and no ancilla.
# a is q0 to q7, b is q8 to q15 and c is q16 to q23, each with its constant term first.
.v q0 q1 q2 q3 q4 q5 q6 q7 q8 q9 q10 q11 q12 q13 q14 q15 q16 q17 q18 q19 q20 q21 q22 q23
.i q0 q1 q2 q3 q4 q5 q6 q7 q8 q9 q10 q11 q12 q13 q14 q15 q16 q17 q18 q19 q20 q21 q22 q23
BEGIN
tof q6 q1
tof q9 q10
tof q22 q20
tof q17 q22
S q17
H q17
tof q17 q21
S q17
H q17
T q17
tof q14 q15
S q17
tof q15 q17
T q17
S q17
tof q1 q17
T q17
H q17
tof q17 q18
S q1
H q1
tof q1 q18
tof q16 q21
tof q16 q17
tof q21 q1
S q21
H q21
tof q21 q19
H q16
T q16
S q21
H q16
tof q16 q21
tof q17 q16
tof q12 q13
tof q11 q13
S q13
H q16
tof q16 q13
S q14
H q14
tof q14 q23
S q15
tof q10 q15
S q3
tof q5 q3
tof q0 q3
S q17
tof q3 q17
S q3
tof q6 q3
S q4
tof q10 q4
S q17
S q4
H q17
tof q17 q4
S q17
tof q6 q17
tof q10 q13
S q10
tof q4 q10
Z q21 q3
T* q4
S q4
H q18
tof q18 q4
S q4
tof q7 q4
T q13
S q13
tof q3 q13
T q13
S q13
tof q17 q13
T* q13
S q13
tof q3 q13
tof q7 q13
T* q13
S q13
tof q18 q13
H q17
tof q17 q21
Z q17 q10
H q17
T q17
S q17
H q17
tof q17 q21
T* q10
S q10
H q10
tof q10 q17
Z q4 q17
Z q18 q10
tof q10 q1
T* q4
tof q15 q4
T* q4
S q4
tof q3 q4
S q15
H q1
tof q1 q15
T q15
Z q15 q21
H q21
T q21
tof q4 q21
T* q21
tof q15 q1
tof q18 q21
tof q1 q21
T* q21
tof q4 q21
tof q16 q7
S q7
tof q15 q7
tof q5 q15
T q16
H q17
T* q17
tof q3 q7
T q7
S q21
tof q18 q21
S q21
tof q3 q21
S q21
tof q17 q21
S q21
tof q16 q21
T* q21
tof q17 q7
tof q3 q7
S q15
tof q8 q15
tof q8 q1
H q22
tof q22 q15
S q1
H q1
tof q1 q14
S q1
tof q22 q1
S q1
H q1
T* q1
H q1
tof q1 q19
S q1
tof q22 q1
H q10
T* q10
S q1
H q1
tof q1 q10
S q10
H q10
tof q10 q20
S q10
tof q7 q10
H q18
tof q18 q14
H q18
tof q18 q15
T q15
tof q18 q7
tof q7 q15
tof q3 q15
H q18
tof q18 q14
tof q9 q12
tof q0 q22
S q12
tof q11 q12
S q7
tof q12 q7
S q7
tof q1 q7
S q7
tof q22 q7
S q7
tof q2 q7
T* q7
S q19
tof q15 q19
Z q12 q19
S q19
H q19
T q19
tof q8 q15
tof q22 q16
S q15
tof q16 q15
tof q15 q17
S q15
tof q11 q15
tof q12 q15
tof q15 q16
tof q7 q15
tof q6 q5
S q3
tof q0 q3
S q3
tof q2 q3
S q13
tof q5 q13
Z q9 q23
S q23
tof q0 q23
S q23
H q23
tof q23 q13
T q13
tof q5 q13
tof q3 q13
tof q6 q5
H q16
tof q16 q20
S q10
H q10
tof q10 q1
Z q16 q1
H q16
T q16
S q12
H q12
tof q12 q14
T* q10
S q17
tof q10 q17
H q10
tof q10 q20
S q10
H q10
tof q10 q12
S q15
tof q23 q15
T* q15
S q4
tof q2 q4
S q4
tof q15 q4
S q4
tof q23 q4
S q4
tof q17 q4
S q17
tof q6 q17
T* q17
T q4
tof q17 q16
tof q16 q4
H q16
tof q16 q20
S q16
H q16
tof q16 q12
S q16
H q16
tof q16 q17
Z q4 q6
tof q6 q16
T* q4
T q13
S q13
tof q1 q13
S q13
tof q7 q13
tof q3 q17
T q17
S q17
H q17
tof q17 q12
S q17
tof q16 q17
tof q13 q16
tof q9 q15
tof q22 q15
S q15
tof q0 q15
H q20
tof q20 q0
S q15
tof q16 q15
tof q20 q16
S q1
tof q9 q1
tof q9 q4
T q15
S q15
S q17
H q15
tof q15 q17
H q15
tof q15 q13
S q1
tof q19 q1
tof q11 q16
tof q8 q16
tof q16 q4
T q4
H q4
tof q4 q17
Z q3 q10
S q10
H q10
T* q10
S q10
tof q22 q10
S q3
tof q0 q3
S q13
tof q3 q13
tof q10 q16
tof q16 q13
tof q23 q16
T* q16
T q13
tof q9 q23
tof q23 q13
tof q22 q13
T* q13
S q16
tof q22 q16
tof q0 q13
S q19
tof q10 q19
S q10
tof q7 q10
tof q6 q15
S q17
tof q23 q17
Z q17 q6
S q6
tof q9 q6
S q10
tof q3 q10
tof q10 q16
S q16
tof q23 q16
tof q20 q7
S q7
tof q19 q7
S q12
tof q8 q12
S q12
H q11
tof q11 q12
Z q3 q11
tof q19 q13
S q7
H q11
tof q11 q7
T* q7
tof q13 q7
S q7
tof q11 q7
tof q3 q11
T q13
tof q7 q17
tof q13 q15
Z q4 q0
Z q1 q4
tof q15 q7
S q7
tof q22 q7
T q7
S q7
tof q15 q7
tof q1 q7
tof q10 q15
tof q15 q11
T* q11
tof q0 q23
tof q23 q15
H q4
T* q4
S q12
tof q6 q12
S q17
H q17
T q17
H q7
tof q7 q14
H q7
tof q7 q17
tof q10 q7
tof q17 q14
S q4
tof q9 q4
T* q4
tof q2 q3
tof q3 q19
S q19
tof q10 q19
S q4
tof q19 q4
Z q3 q4
tof q6 q4
tof q5 q22
Z q5 q20
tof q0 q22
tof q20 q0
tof q5 q7
S q19
tof q5 q19
tof q19 q0
Z q14 q20
Z q7 q18
S q18
tof q0 q18
S q18
H q18
T* q18
tof q0 q18
tof q19 q2
S q12
S q17
H q12
tof q12 q17
T* q17
tof q22 q17
tof q23 q17
tof q12 q10
S q10
tof q16 q10
S q10
H q10
tof q10 q14
S q10
tof q17 q10
S q11
H q14
tof q14 q11
S q11
tof q1 q11
tof q22 q11
T q4
S q10
H q4
tof q4 q10
H q10
tof q10 q9
tof q10 q1
tof q20 q15
S q21
H q4
tof q4 q21
tof q7 q21
T* q15
tof q21 q15
S q15
tof q17 q15
tof q20 q21
T q11
tof q4 q11
T q15
T* q11
S q15
tof q8 q15
S q21
tof q22 q21
tof q6 q17
T q16
T q18
S q13
tof q14 q13
tof q1 q17
S q13
tof q17 q13
tof q13 q18
S q13
tof q16 q13
tof q17 q16
tof q5 q16
tof q12 q21
S q21
tof q17 q21
tof q8 q11
S q16
tof q22 q16
S q16
tof q11 q16
tof q23 q3
tof q3 q16
T q16
tof q22 q16
tof q13 q17
tof q1 q12
tof q6 q12
S q19
tof q6 q19
T* q21
S q12
tof q2 q12
S q12
tof q13 q12
S q21
tof q12 q21
T q21
tof q12 q15
T* q15
tof q12 q13
tof q4 q21
S q15
tof q21 q15
S q1
tof q18 q1
tof q22 q15
S q1
tof q15 q1
T q1
S q18
tof q7 q18
tof q3 q22
tof q3 q18
tof q7 q22
T q18
S q18
tof q7 q18
tof q9 q18
T* q9
S q9
tof q3 q9
tof q0 q4
tof q11 q13
S q13
tof q4 q13
tof q13 q22
T q22
S q13
tof q10 q13
tof q23 q4
tof q13 q22
tof q4 q13
tof q23 q14
tof q2 q17
tof q14 q16
S q16
tof q17 q16
T q16
tof q17 q16
S q16
tof q4 q16
S q4
tof q23 q4
S q10
tof q3 q10
S q14
tof q16 q14
Z q19 q16
tof q3 q16
tof q2 q14
T q14
tof q16 q14
S q15
tof q20 q15
tof q15 q12
tof q7 q12
tof q19 q17
S q19
tof q5 q19
tof q0 q19
tof q19 q4
S q19
tof q17 q19
tof q22 q16
tof q17 q22
T q16
S q16
tof q0 q16
S q16
tof q5 q16
tof q12 q14
S q11
tof q4 q11
tof q14 q10
S q10
tof q4 q10
tof q1 q10
T* q10
tof q1 q10
S q6
tof q5 q6
tof q12 q13
tof q13 q12
tof q20 q12
tof q12 q19
T q13
T q19
S q18
tof q17 q18
S q22
tof q23 q22
tof q11 q8
tof q8 q19
T q18
S q15
tof q6 q15
tof q21 q15
S q22
tof q15 q22
T* q22
tof q18 q15
tof q4 q15
tof q15 q12
S q19
tof q15 q19
tof q17 q19
S q19
tof q6 q19
S q5
tof q19 q5
T q5
tof q19 q5
tof q23 q19
S q6
tof q23 q6
tof q7 q12
S q2
tof q0 q2
S q6
tof q2 q6
S q6
tof q12 q6
S q7
tof q2 q7
S q12
tof q20 q12
S q7
tof q12 q7
S q17
tof q14 q17
tof q17 q7
T q7
S q7
tof q8 q7
S q9
tof q21 q9
S q9
tof q14 q9
tof q21 q1
tof q7 q22
T q22
tof q3 q22
tof q12 q22
T q9
tof q22 q9
S q4
tof q22 q4
tof q6 q4
T q4
S q4
tof q21 q4
T* q6
tof q1 q9
tof q9 q6
S q6
tof q7 q6
tof q3 q14
S q14
tof q6 q14
tof q3 q10
S q10
tof q12 q10
T q10
tof q7 q10
tof q1 q10
T q10
S q6
tof q1 q6
S q1
tof q12 q1
S q10
tof q1 q10
S q10
tof q3 q10
tof q0 q17
S q1
tof q17 q1
S q13
tof q15 q13
S q15
tof q0 q15
S q13
tof q11 q13
tof q13 q11
S q17
tof q13 q17
S q4
tof q8 q4
S q6
tof q4 q6
T* q8
S q8
tof q10 q8
S q17
tof q8 q17
tof q17 q4
T* q4
tof q8 q7
tof q10 q9
S q8
tof q9 q8
tof q7 q12
tof q7 q4
S q4
tof q6 q4
S q8
tof q4 q8
tof q19 q1
tof q13 q19
tof q19 q3
T q1
S q8
tof q1 q8
S q1
tof q3 q1
T q14
tof q22 q3
S q3
tof q14 q3
tof q10 q14
tof q12 q19
S q19
tof q22 q19
T q19
S q1
tof q9 q1
tof q9 q17
tof q6 q3
tof q6 q9
T q3
tof q17 q3
T* q17
tof q1 q17
T q1
S q1
tof q3 q1
T* q6
tof q4 q22
T* q22
S q21
tof q8 q21
T q21
S q21
tof q4 q21
S q14
tof q21 q14
S q8
tof q14 q8
tof q9 q4
tof q4 q22
S q22
tof q3 q22
tof q7 q22
T* q22
tof q4 q22
tof q14 q22
tof q23 q4
S q15
tof q4 q15
S q17
tof q20 q17
tof q17 q15
tof q17 q12
S q17
tof q9 q17
tof q21 q1
S q6
tof q14 q6
tof q6 q1
tof q8 q4
tof q7 q11
S q11
tof q12 q11
S q18
tof q21 q18
tof q18 q11
T q11
tof q18 q11
T* q15
S q15
tof q5 q15
tof q15 q11
T q7
tof q6 q15
Z q9 q7
S q7
tof q6 q7
tof q7 q16
tof q9 q16
tof q22 q11
S q17
tof q15 q17
T* q8
S q8
tof q2 q8
T q22
S q22
tof q17 q22
S q6
tof q23 q6
tof q10 q17
S q8
tof q13 q8
tof q4 q15
T q22
tof q17 q22
tof q6 q22
tof q4 q22
T* q22
tof q8 q22
T q1
S q19
tof q1 q19
tof q12 q15
tof q2 q15
T q15
S q19
tof q12 q19
T* q19
tof q17 q15
tof q9 q1
S q1
tof q15 q1
S q19
tof q2 q19
tof q12 q9
tof q19 q12
S q12
tof q20 q12
tof q14 q8
S q8
tof q18 q8
S q8
tof q21 q8
S q17
tof q8 q17
S q17
tof q7 q17
tof q20 q17
T q17
tof q20 q17
S q9
tof q10 q9
tof q21 q6
S q6
tof q9 q6
S q6
tof q8 q6
tof q2 q6
T* q6
tof q12 q6
tof q9 q6
S q18
tof q5 q18
tof q22 q13
tof q22 q1
T* q1
tof q13 q1
S q1
tof q23 q1
tof q1 q18
tof q18 q12
T q12
tof q13 q12
S q22
tof q12 q22
T* q16
tof q3 q16
S q7
tof q9 q7
tof q8 q1
S q1
tof q15 q1
S q1
tof q16 q1
tof q5 q16
tof q4 q7
S q16
tof q7 q16
tof q15 q4
T* q1
tof q14 q16
S q14
tof q21 q14
S q1
tof q16 q1
S q4
tof q14 q4
tof q0 q18
S q18
tof q2 q18
S q18
tof q23 q18
S q4
tof q18 q4
S q7
tof q18 q7
T* q4
Z q22 q0
tof q15 q6
S q11
tof q3 q11
T* q6
tof q11 q6
T q11
S q11
tof q15 q11
tof q3 q15
T q16
tof q11 q16
S q11
tof q0 q11
S q0
tof q19 q0
tof q5 q19
S q10
tof q0 q10
tof q8 q3
S q6
tof q23 q6
tof q20 q23
tof q10 q8
S q7
tof q10 q7
S q10
tof q23 q10
S q3
tof q7 q3
S q0
tof q3 q0
S q3
tof q19 q3
tof q3 q19
S q4
tof q0 q4
S q12
tof q8 q12
tof q1 q22
Z q21 q22
tof q1 q8
tof q16 q21
S q21
tof q3 q21
S q3
tof q10 q3
tof q0 q10
tof q0 q1
S q0
tof q20 q0
tof q18 q13
tof q11 q18
S q18
tof q2 q18
S q12
tof q18 q12
Z q10 q12
tof q19 q22
S q8
tof q12 q8
S q8
H q17
tof q17 q8
S q8
H q17
tof q17 q8
S q14
tof q22 q14
tof q14 q1
Z q1 q8
Z q22 q1
S q17
H q17
tof q17 q14
S q6
tof q12 q6
tof q14 q12
S q7
tof q18 q7
Z q19 q18
S q18
tof q14 q18
tof q2 q0
S q6
tof q0 q6
tof q6 q0
S q4
tof q2 q4
S q22
tof q2 q22
S q2
tof q0 q2
tof q16 q9
tof q16 q17
S q18
tof q9 q18
Z q13 q16
tof q21 q16
S q19
tof q18 q19
tof q11 q18
S q16
tof q6 q16
S q18
tof q16 q18
tof q15 q18
tof q0 q16
tof q1 q18
Z q0 q1
S q10
tof q0 q10
Z q22 q21
tof q7 q21
tof q0 q7
S q9
tof q0 q9
S q17
tof q12 q17
S q12
tof q0 q12
tof q17 q8
tof q15 q17
tof q4 q15
tof q4 q1
S q4
tof q17 q4
S q7
tof q4 q7
tof q7 q13
S q17
tof q13 q17
tof q1 q13
tof q21 q4
S q11
S q8
H q11
tof q11 q8
tof q13 q21
S q13
H q11
tof q11 q13
S q13
tof q19 q13
S q4
tof q22 q4
tof q10 q11
H q17
tof q17 q8
Z q11 q8
Z q22 q8
S q8
tof q15 q8
Z q22 q1
S q8
H q8
tof q8 q1
S q8
tof q12 q8
H q17
tof q17 q12
S q12
tof q8 q12
tof q9 q22
tof q11 q9
S q12
tof q22 q12
Z q19 q12
S q15
tof q9 q15
S q15
tof q8 q15
tof q19 q15
S q7
tof q9 q7
S q9
tof q21 q9
S q22
tof q11 q22
S q16
S q11
H q16
tof q16 q11
H q16
tof q16 q9
tof q22 q16
S q16
tof q17 q16
S q17
tof q10 q17
S q16
tof q9 q16
Z q11 q9
tof q19 q7
tof q7 q17
Z q11 q17
tof q21 q17
S q21
tof q17 q21
S q21
tof q19 q21
H q1
tof q1 q11
S q19
H q1
tof q1 q19
tof q11 q21
S q11
tof q21 q11
S q10
tof q1 q10
tof q10 q1
tof q7 q21
S q10
tof q19 q10
S q10
S q21
H q10
tof q10 q21
S q0
S q1
S q4
S q6
S q8
H q9
S q9
H q10
S q10
S q11
S q12
S q13
S q15
S q16
H q16
H q17
S q18
H q18
H q19
S q20
H q20
H q22
S q23
H q23
Z q0
X q1
Z q2
Z q3
Z q4
Z q7
X q8
X q9
Z q11
X q11
Z q12
X q12
Z q13
X q14
Z q15
X q15
X q16
Z q18
X q18
X q20
Z q21
X q21
Z q22
Z q23
END
