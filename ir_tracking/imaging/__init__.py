"""Work on pictures: camera buffers, contrast, patches and drawing."""
