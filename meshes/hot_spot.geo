// A silicon die with a small hot spot in its top face, on a copper plate. Lengths are in
// millimetres, and the origin is the middle of the plate's underside. Mesh it with
//
//     gmsh -3 meshes/hot_spot.geo

plate = 20;   plate_height = 2;
die   = 10;   die_height   = 0.7;
spot  = 0.4;  spot_height  = 0.1;

coarse = 0.78; // the cell size far from the spot
fine   = 0.07;

SetFactory("OpenCASCADE");
top = plate_height + die_height;
Box(1) = {-plate/2, -plate/2, 0, plate, plate, plate_height};
Box(2) = {-die/2, -die/2, plate_height, die, die, die_height};
Box(3) = {-spot/2, -spot/2, top - spot_height, spot, spot, spot_height};

// Cut the spot out of the die, and make the three volumes share their faces.
BooleanDifference(4) = { Volume{2}; Delete; }{ Volume{3}; };
BooleanFragments{ Volume{1, 3, 4}; Delete; }{}

// The names that the parameter file uses.
e = 1e-3;
Physical Volume("plate") = {1};
Physical Volume("die")   = {4};
Physical Volume("spot")  = {3};
Physical Surface("cooled") = Surface In BoundingBox{-plate, -plate, -e, plate, plate, e};

// Cells are fine in the spot, and grow with their distance from its middle.
Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g, Max(%g, 0.45*Sqrt(x^2 + y^2 + (z - %g)^2)))", coarse, fine, top);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
