// Half the section of a muffle furnace with a round billet in it, in metres. The gap has no mesh.
h = 0.008;
Point(1) = {0, -0.15, 0, h}; Point(2) = {0.2, -0.15, 0, h}; Point(3) = {0.2, 0.15, 0, h};
Point(4) = {0, 0.15, 0, h};  Point(5) = {0, 0.1, 0, h};     Point(6) = {0.15, 0.1, 0, h};
Point(7) = {0.15, -0.1, 0, h}; Point(8) = {0, -0.1, 0, h};
For k In {1:8}
  Line(k) = {k, k % 8 + 1};
EndFor
Curve Loop(1) = {1:8}; Plane Surface(1) = {1};

Point(9) = {0.07, -0.04, 0, h}; Point(10) = {0.11, -0.04, 0, h/2}; Point(11) = {0.03, -0.04, 0, h/2};
Circle(9) = {10, 9, 11}; Circle(10) = {11, 9, 10};
Curve Loop(2) = {9, 10}; Plane Surface(2) = {2};

Physical Surface("brick") = {1};
Physical Surface("steel") = {2};
Physical Curve("casing") = {1, 2, 3};
Physical Curve("heater") = {5};
Physical Curve("lining") = {6, 7};
Physical Curve("load") = {9, 10};
Physical Curve("symmetry") = {4, 8};
