// A strip with a neck, in millimetres.
SetFactory("OpenCASCADE");
Rectangle(1) = {-5, -1.5, 0, 10, 3};
Disk(2) = {0, 1.5, 0, 1.2};
Disk(3) = {0, -1.5, 0, 1.2};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2, 3}; Delete;};
Field[1] = MathEval;
Field[1].F = "0.06 + 0.1*Abs(x)";
Background Field = 1;
Physical Surface("strip") = {4};
Physical Curve("ground") = Curve In BoundingBox{-5.1, -2, -1, -4.9, 2, 1};
Physical Curve("terminal") = Curve In BoundingBox{4.9, -2, -1, 5.1, 2, 1};
