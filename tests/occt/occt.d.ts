// The package has no types of its own. These are the parts that the test uses.
declare module "occt-import-js" {
  export interface Face {
    /** The range of its triangles. */
    first: number;
    last: number;
    color: number[] | null;
  }

  export interface Mesh {
    name: string;
    color?: number[];
    brep_faces: Face[];
    attributes: { position: { array: number[] } };
    index: { array: number[] };
  }

  export interface Node {
    name: string;
    /** Indices into the meshes of the result. */
    meshes: number[];
    children: Node[];
  }

  export interface Result {
    success: boolean;
    root: Node;
    meshes: Mesh[];
  }

  export default function load(): Promise<{
    ReadStepFile(content: Uint8Array, parameters: object): Result;
  }>;
}
