#!/usr/bin/python3
"""Makes the samples that are derived from Natural Earth's layers.

Needs Debian's python3-gdal and libmagics++-data. README.md, beside this file, describes the results.
"""
import csv
import math
import re
import unicodedata
from collections import Counter, defaultdict
from functools import partial
from pathlib import Path
from typing import Iterator, Optional

from osgeo import gdal, ogr, osr

SAMPLES = Path(__file__).resolve().parent
MAGICS = Path("/usr/share/magics")
WIDEST_GAP = 0.9  # degrees from the loose end of a boundary to the line that it should reach
NEAR = 1.2  # degrees within which an island goes with the only country that is so near
SPECK = 1e-3  # square degrees

Box = tuple[float, float, float, float]

# Places whose names have changed, or were misspelt.
PLACE_NAMES = {
    "Akureyi": "Akureyri", "Bandjarmasin": "Banjarmasin", "Bangalore": "Bengaluru",
    "Banghazi": "Benghazi", "Bur Said": "Port Said", "Dickson": "Dikson",
    "Dnipropetrovsk": "Dnipro", "Guatemala": "Guatemala City", "Iraklio": "Heraklion",
    "Kiev": "Kyiv", "København": "Copenhagen", "Kuwait": "Kuwait City", "Leonara": "Leonora",
    "Lódz": "Łódź", "Lupanshui": "Liupanshui", "Lvov": "Lviv", "Makkah": "Mecca",
    "Naltchik": "Nalchik", "Ndjamena": "N'Djamena", "Niyala": "Nyala", "Patra": "Patras",
    "Port-of-Spain": "Port of Spain", "Rangoon": "Yangon",
    "Sao Cabriel da Cachoeira": "São Gabriel da Cachoeira", "Sevastapol": "Sevastopol",
    "Shenyeng": "Shenyang", "Sholapur": "Solapur", "Sri Jawewardenepura Kotte": "Kotte",
    "Ujungpandang": "Makassar", "Vishakhapatnam": "Visakhapatnam", "Xian": "Xi'an",
}
# The source has these without their accents.
ACCENTED = """Abéché, Araçatuba, Araguaína, Asunción, Bagé, Bahía Blanca, Belém, Bogotá, Bragança,
    Brasília, Cancún, Chișinău, Concepción, Constanța, Corumbá, Cúcuta, Cuiabá, Djenné, Eirunepé,
    Florianópolis, Gdańsk, Ghardaïa, Goiânia, Höfn, Huánuco, Irecê, Ji-Paraná, João Pessoa, León,
    Lomé, Maceió, Malé, Marabá, Maturín, Medellín, Mérida, Mitú, Montería, Mossoró, Ndélé, Neuquén,
    Nova Viçosa, Parnaíba, Puerto San Julián, Ribeirão Preto, Río Gallegos, San Matías,
    San Ramón de la Nueva Orán, Santarém, São Paulo, São Tomé, Ségou, Torreón, Tucuruí,
    Tuxtla Gutiérrez, Uberlândia, Ürümqi, Valparaíso, Vitória da Conquista, Yaoundé"""
# Places that the source has far from where they are, with their whole degrees of longitude there.
MISPLACED = {("Crato", -63), ("Natal", -60), ("Novolazarevskaya Station", -11), ("Vila Velha", -51)}
# Round populations for places that the source makes far too large, keyed likewise.
POPULATIONS = {("Newcastle", 151): 500_000}
# The source classes these former or second seats of government as capitals.
NOT_CAPITALS = {"Abidjan", "Cotonou", "Dar es Salaam", "Johannesburg", "Yangon"}
CAPITALS = {"Dodoma", "Porto-Novo"}
COUNTRY_NAMES = {
    "Bosnia and Herz.": "Bosnia and Herzegovina", "Dominican Rep.": "Dominican Republic",
    "Central African Rep.": "Central African Republic", "Eq. Guinea": "Equatorial Guinea",
    "eSwatini": "Eswatini", "Falkland Is.": "Falkland Islands", "S. Sudan": "South Sudan",
    "Solomon Is.": "Solomon Islands", "W. Sahara": "Western Sahara",
    "N. Cyprus": "Cyprus",
}
# For names that cannot be told apart by their first letters.
ABBREVIATIONS = {"Slovakia": "Svk.", "Slovenia": "Slo."}
# Islands that the 1:110m countries lack, and that nearness would give to the wrong country or to
# none. The first box (west, south, east, north) that holds an island's centroid decides.
ISLANDS: dict[str, list[tuple[str, Box]]] = {}
ISLANDS["Asia"] = [
    ("Bahrain", (50.3, 25.7, 50.7, 26.4)),
    ("Timor-Leste", (125.4, -8.4, 125.7, -8.1)),  # Atauro
    ("Timor-Leste", (124.0, -9.5, 124.5, -9.15)),  # Oecusse, an exclave
    ("Singapore", (103.6, 1.2, 104.1, 1.5)),
    ("Malaysia", (99.5, 6.1, 100.0, 6.5)),  # Langkawi
    ("Thailand", (99.5, 6.5, 99.8, 6.8)),  # Tarutao
    ("Philippines", (119.5, 4.8, 120.5, 5.5)),  # Tawi-Tawi
    ("Indonesia", (102.5, -3.0, 109.0, 1.15)),  # Riau to Belitung
    ("Indonesia", (105.0, 2.5, 109.2, 4.5)),  # Anambas and Natuna
    ("Indonesia", (124.0, -8.5, 135.0, -1.0)),  # Alor, Wetar, Tanimbar, Kai and Sula
    ("Indonesia", (125.0, 3.0, 127.5, 4.6)),  # Sangihe and Talaud
]
ISLANDS["Africa"] = [
    ("Comoros", (43.1, -12.5, 44.6, -11.3)),
    ("São Tomé and Príncipe", (6.3, -0.1, 7.6, 1.8)),
]
ISLANDS["Europe"] = [
    ("Croatia", (14.2, 43.8, 15.4, 45.2)),  # Krk to Dugi Otok
    ("Croatia", (16.3, 42.7, 17.7, 43.1)),  # Korčula and Mljet
    ("Germany", (11.0, 54.4, 11.3, 54.55)),  # Fehmarn
    ("Germany", (13.0, 54.2, 13.8, 54.7)),  # Rügen
    ("Denmark", (10.2, 54.6, 11.8, 57.4)),
    ("Denmark", (14.6, 54.9, 15.2, 55.4)),  # Bornholm
    ("Estonia", (21.8, 57.9, 23.4, 59.1)),  # Saaremaa and Hiiumaa
    ("Finland", (19.4, 59.9, 21.0, 60.5)),  # Åland
    ("Greece", (24.4, 36.3, 25.7, 40.8)),  # the Cyclades to Thasos
    ("Greece", (27.0, 35.3, 27.3, 35.9)),  # Karpathos
    ("Italy", (10.0, 42.6, 10.5, 43.0)),  # Elba
    ("Malta", (14.1, 35.7, 14.7, 36.2)),
    ("Russia", (44.0, 79.8, 66.0, 82.0)),  # Franz Josef Land
    ("Spain", (1.1, 38.6, 4.4, 40.2)),  # the Balearics
    ("United Kingdom", (-1.5, 60.4, -0.6, 60.9)),  # Yell and Unst
]
ISLANDS["Oceania"] = [("Fiji", (-180.0, -21.0, -178.0, -16.0))]  # Lau
ISLANDS["North America"] = [
    ("Bahamas", (-76.2, 22.1, -72.7, 25.6)),
    ("Bahamas", (-73.8, 20.8, -72.9, 21.6)),  # Inagua
    ("Canada", (-80.5, 56.0, -78.5, 68.5)),  # in Hudson Bay and Foxe Basin
    ("Canada", (-68.5, 60.1, -67.7, 60.7)),  # Akpatok
    ("Haiti", (-73.4, 18.6, -72.6, 20.1)),  # Gonâve and Tortuga
    ("Trinidad and Tobago", (-60.9, 11.1, -60.4, 11.4)),
]
# Rivers whose names were misspelt, or are not those of an English atlas.
RIVER_NAMES = {
    "Al Furat": "Euphrates", "Amazonas": "Amazon", "Argun’ (Ergun)": "Argun", "Dicle": "Tigris",
    "Dnepre": "Dnieper", "Ertis": "Irtysh", "Firat": "Euphrates", "Genal?": "Genale",
    "Huang": "Huang He", "Huang (Yellow)": "Huang He", "Niagra": "Niagara", "Nu": "Salween",
    "Ob'": "Ob", "Ob’": "Ob", "Rhein": "Rhine", "Rhin (Rhein)": "Rhine",
    "Svernaya Dvina": "Northern Dvina", "Svir’": "Svir", "Tajo": "Tagus", "Tejo": "Tagus",
    "Tongtian": "Yangtze", "Za": "Mekong", "Daugava (Zapadnaya Dvina)": "Daugava",
}
# A longitude and latitude in each of Australia's states and territories.
STATES = {
    "Australian Capital Territory": (149.0, -35.5), "New South Wales": (146, -32),
    "Northern Territory": (133, -19), "Queensland": (144, -23), "South Australia": (135, -30),
    "Tasmania": (146.5, -42), "Victoria": (144, -37), "Western Australia": (122, -26),
}
# Only these lakes keep a name: many others have lost letters in the source.
LAKES = ("Victoria Tanganyika Malawi Chad Turkana Baikal Balkhash Ladoga Onega Superior Michigan "
         "Huron Erie Ontario Winnipeg Titicaca Eyre").split()

Country = tuple[Optional[str], Optional[str]]  # name and continent


def features(path: Path, encoding: str = "CP1252") -> Iterator[ogr.Feature]:
    dataset = gdal.OpenEx(str(path), open_options=[f"ENCODING={encoding}"])
    yield from dataset.GetLayer()


def parts(geometry: ogr.Geometry) -> list[ogr.Geometry]:
    is_multiple = geometry.GetGeometryName().startswith(("MULTI", "GEOMETRY"))
    return [part.Clone() for part in geometry] if is_multiple else [geometry.Clone()]


def collect(kind: int, members: list[ogr.Geometry]) -> ogr.Geometry:
    collection = ogr.Geometry(kind)
    for member in members:
        collection.AddGeometry(member)
    return collection


def write(name: str, fields: dict[str, int], rows: list[tuple]) -> None:
    """Each row is a geometry and then the values of the fields."""
    path = SAMPLES / f"{name}.fgb"
    path.unlink(missing_ok=True)
    dataset = ogr.GetDriverByName("FlatGeobuf").CreateDataSource(str(path))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(4326)
    layer = dataset.CreateLayer(name, crs, ogr.wkbMultiPolygon, ["SPATIAL_INDEX=NO"])
    for field, kind in fields.items():
        layer.CreateField(ogr.FieldDefn(field, kind))
    for geometry, *values in rows:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.ForceToMultiPolygon(geometry))
        for field, value in zip(fields, values):
            feature[field] = value
        layer.CreateFeature(feature)


def without_accents(name: str) -> str:
    return unicodedata.normalize("NFD", name).encode("ascii", "ignore").decode()


def make_places() -> None:
    accented = {without_accents(name): name for name in re.split(r",\s+", ACCENTED)}
    rows = []
    for place in features(MAGICS / "10m/ne_10m_populated_places_simple.shp"):
        name = " ".join(PLACE_NAMES.get(place["name"], place["name"]).split())
        name = "San José" if (name, place["adm0name"]) == ("San Jose", "Costa Rica") else name
        name = accented.get(name, name)
        lon, lat = place.geometry().GetPoint_2D()
        if (name, int(lon)) in MISPLACED:
            continue
        kind = place["featurecla"]
        if name in NOT_CAPITALS or name in CAPITALS:
            kind = "Admin-0 capital" if name in CAPITALS else "Populated place"
        if place["scalerank"] <= 6 or kind in ("Admin-0 capital", "Scientific station"):
            people = POPULATIONS.get((name, int(lon)), max(place["pop_max"], 0))
            rows.append((place["scalerank"], name, kind, people, f"{lon:.3f}", f"{lat:.3f}"))
    with open(SAMPLES / "ne_10m_places.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(("scalerank", "name", "featurecla", "pop_max", "lon", "lat"))
        writer.writerows(sorted(rows))


def make_lakes() -> None:
    rows = []
    for lake in features(MAGICS / "50m/ne_50m_ocean.shp"):
        if lake["featurec_2"] and lake.geometry() and lake.geometry().GetArea() > 0.1:
            words = re.findall(r"[A-Z][a-z]+", lake["name"] or "")
            known = [f"Lake {word}" for word in words if word in LAKES]
            rows.append((lake.geometry().MakeValid(), known[0] if known else None))
    write("ne_50m_lakes", {"name": ogr.OFTString}, rows)


def bridges(lines: list[ogr.Geometry], coasts: list[ogr.Geometry]) -> Iterator[ogr.Geometry]:
    """Short lines that carry each loose end of a boundary to the nearest line or coast."""
    ends = Counter(point for line in lines for point in (line.GetPoint_2D(0), line.GetPoints()[-1]))
    cells = defaultdict(list)
    for line in lines + coasts:
        for point in line.GetPoints():
            cells[round(point[0]), round(point[1])].append((point, line))
    for line in lines:
        for end in (line.GetPoint_2D(0), line.GetPoints()[-1]):
            near = [point for dx in (-1, 0, 1) for dy in (-1, 0, 1)
                    for point, other in cells[round(end[0]) + dx, round(end[1]) + dy]
                    if other is not line and math.dist(point, end) < WIDEST_GAP]
            if ends[end] == 1 and near and end not in near:
                bridge = ogr.Geometry(ogr.wkbLineString)
                bridge.AddPoint_2D(*end)
                bridge.AddPoint_2D(*min(near, key=partial(math.dist, end)))
                yield bridge


def pieces_of_land() -> list[ogr.Geometry]:
    """The 1:50m land, cut along the 1:50m boundaries."""
    land = [part for each in features(SAMPLES / "ne_50m_land.shp")
            for part in parts(each.geometry().Buffer(0))]
    lines = [part
             for each in features(SAMPLES / "ne_50m_admin_0_boundary_lines_land.shp")
             for part in parts(each.geometry())]
    coasts = [ring for mass in land for ring in parts(mass.Boundary())]
    boundaries = collect(ogr.wkbMultiLineString, [*lines, *bridges(lines, coasts)])
    pieces = []
    for mass in land:
        if mass.GetArea() < 0.5 or not mass.Intersects(boundaries):
            pieces.append(mass)
            continue
        faces = parts(mass.Boundary().Union(boundaries).Polygonize())
        pieces += [face for face in faces if mass.Contains(face.PointOnSurface())]
    return pieces


def covering_country(piece: ogr.Geometry, coarse: ogr.Layer) -> Country:
    """The 1:110m country that covers most of the piece."""
    west, east, south, north = piece.GetEnvelope()
    coarse.SetSpatialFilterRect(west, south, east, north)
    overlaps = {(COUNTRY_NAMES.get(each["name"], each["name"]), each["continent"]):
                each.geometry().Intersection(piece).GetArea() for each in coarse}
    if not any(overlaps.values()):
        return None, None
    country = max(overlaps, key=overlaps.__getitem__)
    return ("French Guiana", "South America") if country[0] == "France" and east < -50 else country


def nearby_country(piece: ogr.Geometry, coarse: ogr.Layer) -> Country:
    """The only country near an island, or else only the continent."""
    west, east, south, north = piece.GetEnvelope()
    coarse.SetSpatialFilterRect(west - NEAR, south - NEAR, east + NEAR, north + NEAR)
    near = {(COUNTRY_NAMES.get(each["name"], each["name"]), each["continent"])
            for each in coarse if each.geometry().Distance(piece) < NEAR}
    continents = {continent for _, continent in near}
    if len(near) == 1:
        return near.pop()
    return None, continents.pop() if len(continents) == 1 else None


def listed_country(piece: ogr.Geometry) -> Optional[Country]:
    x, y = piece.Centroid().GetPoint_2D()
    for continent, islands in ISLANDS.items():
        for name, (west, south, east, north) in islands:
            if west <= x <= east and south <= y <= north:
                return name, continent
    return None


def make_countries() -> None:
    coarse = gdal.OpenEx(str(SAMPLES / "ne_110m_countries.shp"))
    towns = [(each.geometry().GetPoint_2D(), each["adm0name"])
             for each in features(MAGICS / "10m/ne_10m_populated_places_simple.shp")]
    groups: dict[Country, list[ogr.Geometry]] = defaultdict(list)
    islands = []
    for piece in pieces_of_land():
        west, east, south, north = piece.GetEnvelope()
        is_hawaiian = east < -150 and 18 < south < 30
        listed = ("Hawaii", "Oceania") if is_hawaiian else listed_country(piece)
        country = listed or covering_country(piece, coarse.GetLayer())
        if country[0]:
            groups[country].append(piece)
        elif piece.GetArea() > SPECK:
            islands.append((piece, {state for (x, y), state in towns
                                    if west <= x <= east and south <= y <= north}))
    # An island that the 1:110m countries lack goes with its towns.
    by_name = {country[0]: country for country in groups}
    for piece, states in islands:
        state = states.pop() if len(states) == 1 else None
        if state in by_name:
            groups[by_name[state]].append(piece)
        else:
            name, continent = nearby_country(piece, coarse.GetLayer())
            groups[None if state else name, continent].append(piece)
    rows = [(collect(ogr.wkbMultiPolygon, groups[key]).UnionCascaded(), *key,
             ABBREVIATIONS.get(key[0]))
            for key in sorted(groups, key=str)]
    write("ne_50m_countries", dict.fromkeys(("name", "continent", "abbrev"), ogr.OFTString), rows)


def mend_rivers() -> None:
    dataset = ogr.Open(str(SAMPLES / "ne_50m_rivers_lake_centerlines.shp"), update=True)
    layer = dataset.GetLayer()
    for river in layer:
        name = " ".join((river["name"] or "").split())
        if name in RIVER_NAMES:
            river["name"] = RIVER_NAMES[name]
            layer.SetFeature(river)


def make_states() -> None:
    """Australia, cut along the 1:10m lines of its states. An island goes with the nearest."""
    countries = ogr.Open(str(SAMPLES / "ne_50m_countries.fgb"))
    australia = next(each.geometry().Clone() for each in countries.GetLayer()
                     if each["name"] == "Australia")
    land = [part for part in parts(australia) if part.Centroid().GetY() > -45]
    mainland = max(land, key=ogr.Geometry.GetArea)
    lines = [part for each in features(MAGICS / "10m/ne_10m_admin_1_states_provinces_lines.shp")
             if each.geometry() and each.geometry().Intersects(mainland)
             for part in parts(each.geometry())]
    coast = mainland.Boundary()
    # Joined, so that the loose end of a very short line is not carried back to the line before it.
    lines = parts(ogr.ForceToLineString(collect(ogr.wkbMultiLineString, lines)))
    cuts = collect(ogr.wkbMultiLineString, [*lines, *bridges(lines, parts(coast))])
    pieces = [face for face in parts(coast.Union(cuts).Polygonize())
              if mainland.Contains(face.PointOnSurface())]
    pieces += [part for part in land if part is not mainland]
    cores = {name: next(piece for piece in pieces
                        if piece.Contains(ogr.CreateGeometryFromWkt(f"POINT({lon} {lat})")))
             for name, (lon, lat) in STATES.items()}
    groups = defaultdict(list)
    for piece in pieces:
        inside = piece.PointOnSurface()
        groups[min((core.Distance(inside), name) for name, core in cores.items())[1]].append(piece)
    write("ne_50m_australian_states", {"name": ogr.OFTString},
          [(collect(ogr.wkbMultiPolygon, groups[name]).UnionCascaded(), name) for name in STATES])


if __name__ == "__main__":
    gdal.UseExceptions()
    make_places()
    make_lakes()
    mend_rivers()
    make_countries()
    make_states()
