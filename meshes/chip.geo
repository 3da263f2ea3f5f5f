// Half the section of a round chip on a heat sink with three ring fins, in millimetres. x is the
// radius. Mesh it with
//
//     gmsh -2 meshes/chip.geo

SetFactory("OpenCASCADE");
Rectangle(1) = {0, -0.8, 0, 5, 0.8};
Rectangle(10) = {0, 0, 0, 30, 4};
For k In {1:3}
  Rectangle(10 + k) = {10*k - 1.5, 4, 0, 1.5, 20};
EndFor
BooleanUnion(2) = {Surface{10}; Delete;}{Surface{11:13}; Delete;};
BooleanFragments{Surface{1, 2}; Delete;}{}

e = 1e-3;
Physical Surface("chip") = {1};
Physical Surface("sink") = {2};
Physical Curve("paste")  = Curve In BoundingBox{-e, -e, -e, 5 + e, e, e};
Physical Curve("fins")   = Curve In BoundingBox{-e, 4 - e, -e, 31, 25, e};

Mesh.MeshSizeMax = 1;
MeshSize{PointsOf{Surface{1};}} = 0.25;
