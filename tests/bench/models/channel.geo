// A channel section with sharp corners.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 60, 120}; Rectangle(2) = {7, 9, 0, 60, 102};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Surface("steel") = {3}; Physical Curve("edge") = Curve{:};
MeshSize{:} = 4;
