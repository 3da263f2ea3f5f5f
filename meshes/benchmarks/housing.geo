// A housing with thin walls, filleted edges, and ribs that all but reach its rim. gmsh -3 housing.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 60, 40, 20};
Fillet{1}{1, 3, 5, 7}{4}
outer() = Volume{:};
Box(10) = {1.5, 1.5, 2, 57, 37, 30};
BooleanDifference(20) = {Volume{outer()}; Delete;}{Volume{10}; Delete;};
For i In {1:4}
  Box(30 + i) = {12*i - 0.5, 1.5, 2, 1, 37, 18 - 0.01*i};
EndFor
BooleanUnion(40) = {Volume{20}; Delete;}{Volume{31:34}; Delete;};
Physical Volume("housing") = Volume{:};
Mesh.MeshSizeMax = 0.95;
Mesh.MeshSizeExtendFromBoundary = 0;
