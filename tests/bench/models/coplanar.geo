// A coplanar line whose strips are 1,000 times as wide as thick, or more.
SetFactory("OpenCASCADE");
t = 0.001; e = 1e-5;
Rectangle(1) = {-6, -4, 0, 12, 8}; Rectangle(2) = {-6, -2, 0, 12, 2};
Rectangle(3) = {-0.5, 0, 0, 1, t}; Rectangle(4) = {1, 0, 0, 2, t}; Rectangle(5) = {-3, 0, 0, 2, t};
air() = BooleanDifference{Surface{1}; Delete;}{Surface{2:5};};
Recursive Delete{Surface{3:5};}
Coherence;
Physical Surface("substrate") = {2}; Physical Surface("air") = air();
Physical Curve("signal") = Curve In BoundingBox{-0.5 - e, -e, -e, 0.5 + e, t + e, e};
Physical Curve("ground") = Curve In BoundingBox{1 - e, -e, -e, 3 + e, t + e, e};
Physical Curve("ground") += Curve In BoundingBox{-3 - e, -e, -e, -1 + e, t + e, e};
MeshSize{:} = 0.5;
