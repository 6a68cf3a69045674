lx = 7; ly = 5; h = 0.25;
Include "rectangle.inc";
