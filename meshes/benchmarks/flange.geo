// A flange with bolt holes that graze its hub, and a fine oil hole. gmsh -3 flange.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 8, 40};
Cylinder(2) = {0, 0, 8, 0, 0, 22, 22};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Cylinder(10) = {0, 0, -1, 0, 0, 32, 12};
For i In {1:6}
  r = 27 + 0.01*i;
  Cylinder(10 + i) = {r*Cos(i*Pi/3), r*Sin(i*Pi/3), -1, 0, 0, 10, 5};
EndFor
Cylinder(17) = {0, 0, 20, 0, 30, 0, 0.4};
BooleanDifference(20) = {Volume{3}; Delete;}{Volume{10:17}; Delete;};
Physical Volume("flange") = Volume{:};
Mesh.MeshSizeMax = 1.4;
Mesh.MeshSizeFromCurvature = 10;
Mesh.MeshSizeExtendFromBoundary = 0;
