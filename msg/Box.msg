# An upright rectangle in the camera's pixels. (0, 0) is the top-left corner of the image.

float64 x       # left edge
float64 y       # top edge
float64 width
float64 height
