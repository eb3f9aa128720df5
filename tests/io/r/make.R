# Writes the files beside it, with invented values: Rscript make.R
herd <- data.frame(
  animal = factor(c("Ada", "Ada", "Zoé", "Zoé")),
  when = as.POSIXct("2021-03-20 10:00:00", tz = "Europe/Vienna") + c(0, 60.5, 0, 60.5),
  lon = c(10, 10.001, 10.002, 10.003),
  lat = 50,
  age = c(3L, 3L, NA, NA),
  born = as.Date("2018-05-01")
)
saveRDS(herd, "herd.rds")

calves <- herd[1:2, ]
class(calves) <- c("tbl_df", "tbl", "data.frame")
note <- "no data frame"
save(herd, calves, note, file = "two.rda", compress = "xz")
saveRDS(note, "note.rds")

# A data frame as the package sf lays it out.
point <- function(x, y) structure(c(x, y), class = c("XY", "POINT", "sfg"))
crs <- structure(list(input = "EPSG:32611", wkt = "EPSG:32611"), class = "crs")
points <- herd[c(1, 3), c("animal", "when")]
points$geometry <- structure(list(point(5e5, 0), point(5e5, 0)), class = c("sfc_POINT", "sfc"), crs = crs)
saveRDS(structure(points, class = c("sf", "data.frame"), sf_column = "geometry"), "sf.rds")
