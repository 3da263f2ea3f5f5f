// A box of brick with a steel ball in it. The size gives about 20,000 faces inside.
SetFactory("OpenCASCADE");
Mesh.MeshSizeMax = 0.011;
Box(1) = {-0.23, -0.23, -0.23, 0.46, 0.46, 0.46};
Box(2) = {-0.2, -0.2, -0.2, 0.4, 0.4, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Sphere(4) = {0, 0, -0.08, 0.08};
ball[] = Boundary{Volume{4};};
inside[] = Surface In BoundingBox{-0.21, -0.21, -0.21, 0.21, 0.21, 0.21};
inside[] -= Abs(ball[]);
Physical Volume("brick") = {3};
Physical Volume("steel") = {4};
Physical Surface("lining") = inside[];
Physical Surface("load") = Abs(ball[]);
