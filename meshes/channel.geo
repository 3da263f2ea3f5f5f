// Two unit squares joined by a narrow channel, centred on the origin. Mesh it with
//
//     gmsh -2 meshes/channel.geo

length = 0.1;   // of the channel
width  = 0.01;
coarse = 0.022; // the cell size in the chambers
fine   = width/4;

SetFactory("OpenCASCADE");
end = length/2 + 1;
Rectangle(1) = {-end, -0.5, 0, 1, 1};
Rectangle(2) = {-length/2, -width/2, 0, length, width};
Rectangle(3) = {length/2, -0.5, 0, 1, 1};

// Make the three share their curves. Without this, no heat would pass between them.
BooleanFragments{ Surface{1:3}; Delete; }{}

// The names that the parameter file uses.
e = 1e-3;
Physical Surface("chambers") = {1, 3};
Physical Surface("channel")  = {2};
Physical Curve("inlet")  = Curve In BoundingBox{-end - e, -1, -e, -end + e, 1, e};
Physical Curve("outlet") = Curve In BoundingBox{end - e, -1, -e, end + e, 1, e};

// Cells are fine in the channel, and grow by 0.3 times their distance from it.
Field[1] = Distance;
Field[1].CurvesList = {Abs(Boundary{ Surface{2}; })};
Field[1].NumPointsPerCurve = 100;
Field[2] = Threshold;
Field[2].InField = 1;
Field[2].SizeMin = fine;
Field[2].SizeMax = coarse;
Field[2].DistMin = width/2;
Field[2].DistMax = width/2 + (coarse - fine)/0.3;
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
