"""A tile server on loopback, whose tiles are white but for a dot at each of some places."""

import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from PIL import Image
from pyproj import Transformer
from scipy import ndimage

HALF_WORLD = 20037508.342789244
DOT_RADIUS = 9  # pixels


def draw_tile(places, z, x, y):
    """PROJ places the dots, so that nothing here shares a formula with the code under test."""
    east, north = Transformer.from_crs(4326, 3857, always_xy=True).transform(*np.transpose(places).tolist())
    side = 256 * 2**z
    rows, columns = np.mgrid[:256, :256] + 0.5
    ink = np.zeros((256, 256))
    for u, v in zip(east, north, strict=True):
        across = (columns + 256 * x - (u / HALF_WORLD + 1) / 2 * side + side / 2) % side - side / 2
        down = rows + 256 * y - (1 - v / HALF_WORLD) / 2 * side
        ink = np.maximum(ink, np.clip(DOT_RADIUS + 0.5 - np.hypot(across, down), 0, 1))
    pixels = np.full((256, 256, 3), 255, np.uint8)
    pixels[..., 1] = np.rint(255 * (1 - ink))
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "PNG")
    return buffer.getvalue()


def find_dots(pixels):
    """The middles ``(n, 2)`` of the magenta dots in a picture, from its top left corner."""
    red, green, blue = np.moveaxis(np.asarray(pixels, int)[..., :3], 2, 0)
    is_magenta = (red > 200) & (blue > 200) & (green < 160)
    labels, count = ndimage.label(ndimage.binary_fill_holes(is_magenta))
    middles = ndimage.center_of_mass(labels > 0, labels, range(1, count + 1))
    return np.reshape(middles, (-1, 2))[:, ::-1] + 0.5


@contextmanager
def tile_server(places=((0, 0), (1, 1))):
    """Its `url` is a template, and `requests` has the path and the headers of each request."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append((self.path, dict(self.headers)))
            if server.is_broken:
                self.send_error(503)
                return
            content = draw_tile(places, *map(int, self.path.removesuffix(".png").split("/")[1:]))
            self.send_response(200)
            self.send_header("Content-Type", "image/png")
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        server.is_broken = False
        server.url = f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png"
        thread = threading.Thread(target=server.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
