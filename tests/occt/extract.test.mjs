// Open CASCADE, which shares no code with part21, must find in an extract the faces that it finds
// for the same part in the original.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import loadOcct from "occt-import-js";

/** @import { Face, Mesh, Node, Result } from "occt-import-js" */
/** @typedef {{ area: number, color: string }} Measured */

const shared = path.resolve(import.meta.dirname, "../../../shared");

/** In millimetres. By default it would depend on the size of the whole file's model. */
const MESHING = { linearDeflectionType: "absolute_value", linearDeflection: 0.05 };

/** A part that lies another way in space may get other triangles. */
const AREA_TOLERANCE = 0.02;

/** Files from several exporters, each with parts and sub-assemblies that Open CASCADE names. */
const PRODUCTS = {
  "stepcode+stepcode/as1-oc-214.stp": ["nut", "l-bracket", "rod-assembly", "l-bracket-assembly"],
  "kovacsv+occt-import-js/as1_pe_203.stp": ["PLATE", "ROD_ASM", "L_BRACKET_ASSEMBLY_ASM"],
  "kovacsv+occt-import-js/dm1-id-214.stp": ["l-bracket", "bolt", "nut", "dm1"],
  "sparkfun+SparkFun-KiCad-Libraries/1.5in_OLED.step": ["ER-OLED015-3"],
  "sparkfun+SparkFun-KiCad-Libraries/LED_PTH_5mm_Blue.step": ["Fusion", "Leg (Mirror #1)"],
  "sparkfun+SparkFun-KiCad-Libraries/P23M.step": ["P23M-PBZ", "P23M-PCB"],
  "sparkfun+SparkFun-KiCad-Libraries/SOT-886.step": ["SOT_886"],
};

/** Files with one solid each. The second is in inches. */
const SOLIDS = ["pzfreo+draftwright/blind-hole.step", "kovacsv+occt-import-js/HEAD_FRONT.stp"];

const occt = await loadOcct();

for (const [file, products] of Object.entries(PRODUCTS)) {
  corpusTest(`the products of ${file} keep their faces and colours`, file, (input) => {
    const original = read(fs.readFileSync(input));

    for (const product of products) {
      const expected = meshesOf(original, product).flatMap(measure);
      for (const flags of [[], ["--anonymize"]]) {
        const found = extractedFaces(input, [product, ...flags]);
        assertSameAreas(found, expected, product);

        // The package reports the colours of single faces only for a part that is in no assembly,
        // so an extract may show more than the original.
        const lost = expected.filter((face) => !found.some(({ color }) => color === face.color));
        assert.deepEqual(lost, [], product);
      }
    }
  });
}

for (const file of SOLIDS) {
  corpusTest(`the solid, the shell and each face of ${file} are meshed alone`, file, (input) => {
    const content = fs.readFileSync(input);
    const expected = read(content).meshes.flatMap(measure);

    for (const entity of ["MANIFOLD_SOLID_BREP", "CLOSED_SHELL", "ADVANCED_FACE"]) {
      const definitions = content.toString().matchAll(new RegExp(`#\\d+(?= *= *${entity})`, "g"));
      const found = [...definitions].flatMap(([id]) => extractedFaces(input, [id]));
      assertSameAreas(found, expected, entity);
    }
  });
}

/**
 * A test on a real file. test-support/src/shared.rs says what becomes of it without one.
 * @param {string} name
 * @param {string} file
 * @param {(input: string) => void} body
 */
function corpusTest(name, file, body) {
  test(name, (context) => {
    if (fs.existsSync(path.join(shared, "schemas"))) {
      body(path.join(shared, "corpus/files", file));
      return;
    }

    const { PART21_REQUIRE_SHARED, PART21_SKIP_LOG } = process.env;
    assert.notEqual(PART21_REQUIRE_SHARED, "1", "PART21_REQUIRE_SHARED=1 asks for ../shared");
    if (PART21_SKIP_LOG) fs.appendFileSync(PART21_SKIP_LOG, `occt ${name}\n`);
    context.skip("../shared is absent");
  });
}

/** @param {Uint8Array} content */
function read(content) {
  const result = occt.ReadStepFile(content, MESHING);
  assert.ok(result.success, "Open CASCADE cannot read the file");
  return result;
}

/**
 * @param {string} input
 * @param {string[]} what
 */
function extractedFaces(input, what) {
  const program = process.env.PART21_SERVER;
  assert.ok(program, "PART21_SERVER must name the part21 program; `tests/run occt` sets it");
  return read(execFileSync(program, ["extract", input, ...what])).meshes.flatMap(measure);
}

/**
 * The meshes of one occurrence of a product. A part deep in an assembly is only a mesh's name.
 * @param {Result} result
 * @param {string} name
 * @returns {Mesh[]}
 */
function meshesOf(result, name) {
  const node = descendants(result.root).find((it) => it.name === name);
  if (!node) return result.meshes.filter((mesh) => mesh.name === name).slice(0, 1);

  const indices = descendants(node).flatMap((it) => it.meshes);
  return indices.flatMap((index) => result.meshes[index] ?? []);
}

/**
 * @param {Node} node
 * @returns {Node[]}
 */
function descendants(node) {
  return [node, ...node.children.flatMap(descendants)];
}

/**
 * @param {Mesh} mesh
 * @returns {Measured[]}
 */
function measure(mesh) {
  return mesh.brep_faces.map((face) => ({
    area: areaOf(mesh, face),
    color: String(face.color ?? mesh.color),
  }));
}

/**
 * @param {Mesh} mesh
 * @param {Face} face
 */
function areaOf(mesh, face) {
  /** @param {number} corner */
  const point = (corner) => {
    const start = 3 * (mesh.index.array[corner] ?? NaN);
    return mesh.attributes.position.array.slice(start, start + 3);
  };

  let area = 0;
  for (let triangle = face.first; triangle <= face.last; triangle++) {
    const [p, q, r] = [point(3 * triangle), point(3 * triangle + 1), point(3 * triangle + 2)];
    const [a, b, c] = [distance(p, q), distance(q, r), distance(r, p)];

    // Heron's formula. Rounding may take a triangle with no area below zero.
    const half = (a + b + c) / 2;
    area += Math.sqrt(Math.max(0, half * (half - a) * (half - b) * (half - c)));
  }
  return area;
}

/**
 * @param {number[]} from
 * @param {number[]} to
 */
function distance(from, to) {
  return Math.hypot(...from.map((coordinate, axis) => coordinate - (to[axis] ?? NaN)));
}

/**
 * @param {Measured[]} found
 * @param {Measured[]} expected
 * @param {string} what
 */
function assertSameAreas(found, expected, what) {
  assert.ok(expected.length > 0, `the original has no faces for ${what}`);
  assert.equal(found.length, expected.length, `the number of faces of ${what}`);

  /** @param {Measured[]} faces */
  const areas = (faces) => faces.map((face) => face.area).sort((a, b) => a - b);
  const wanted = areas(expected);
  for (const [index, area] of areas(found).entries()) {
    const other = wanted[index] ?? NaN;
    assert.ok(Math.abs(area - other) <= AREA_TOLERANCE * other, `${what}: ${area} for ${other}`);
  }
}
