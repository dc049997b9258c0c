//! Where the EXPRESS files of the published schemas can be downloaded.

use crate::{Builtin, Published};

/// One version of a file on GitHub.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The schema and its edition, such as `ap214e3`.
    pub name: &'static str,
    /// `owner/name`
    pub repository: &'static str,
    /// The full hash of the commit.
    pub commit: &'static str,
    /// The file's path in the repository.
    pub path: &'static str,
    /// The checksum of the file's bytes, in lower-case hexadecimal.
    pub sha256: &'static str,
}

impl Published {
    /// Where its EXPRESS file is, if it has rules to download.
    pub fn location(self) -> Option<Location> {
        use Builtin::*;

        Some(match self {
            Published::Builtin(Ap203e1) => Location {
                name: "ap203e1",
                repository: "ricosjp/ruststep",
                commit: "6b582293dc70dc97bd95397d0ed7ad8e646dce94",
                path: "schemas/APs/10303-203-aim-long.exp",
                sha256: "c0243dbcf1d467509f7ff5477dd3994eb5ea64b5d8db39ec505798d8643b9f62",
            },
            Published::Builtin(Ap203e2) => Location {
                name: "ap203e2",
                repository: "elgar328/step-io-blueprint",
                commit: "1cee88978c98b1169613280b8980a0e13beac1f9",
                path: "schemas/ap203e2.exp",
                sha256: "255eaffd5984373f5fe2f41369088b6fd07f970eb5915ce9920f0a5f339ddd44",
            },
            Published::Builtin(Ap209) => Location {
                name: "ap209e2",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/ap209/ap209_N8334_mim_lf.exp",
                sha256: "ce339ec544dc7b2afe2a5c761a3c853476fe4e0684138a5ec956fa2594cbc33b",
            },
            Published::Builtin(Ap214) => Location {
                name: "ap214e3",
                repository: "elgar328/step-io-blueprint",
                commit: "1cee88978c98b1169613280b8980a0e13beac1f9",
                path: "schemas/ap214e3.exp",
                sha256: "9516315f0a8cbb9a4f6598d92fce36bee5189a28d1acea1d87e2c411266211b7",
            },
            Published::Builtin(Ap239Arm) => Location {
                name: "ap239_arm",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/ap239/ap239_arm_lf.exp",
                sha256: "96487d8eeac28c4f60381f0a134ce393edb1fe726cd8c44483b2536a662e6210",
            },
            Published::Builtin(Ap239Mim) => Location {
                name: "ap239_mim",
                repository: "stepcode/stepcode",
                commit: "f30d7f952ccaa0e2e94e271c9e888c7a8bd4357d",
                path: "data/ap239/ap239_mim_lf.exp",
                sha256: "4bf3a01512190893d26cef572a32ffe0414e31ffec92840562c004d792965bdf",
            },
            Published::Builtin(Ap242e1) => Location {
                name: "ap242e1",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/ap242/242_n8324_mim_lf.exp",
                sha256: "cbfcb485ddfef7a5583cb1a3d088a27b8a828ac475ef9d17e26972db405abf4f",
            },
            Published::Builtin(Ap242e2) => Location {
                name: "ap242e2",
                repository: "elgar328/step-io-blueprint",
                commit: "1cee88978c98b1169613280b8980a0e13beac1f9",
                path: "schemas/ap242e2.exp",
                sha256: "b83d2ace667ea015173a832a547ab6fa7a37466328c9de07923cf5021352a1ca",
            },
            Published::Builtin(Ap242e3) => Location {
                name: "ap242e3",
                repository: "elgar328/step-io-blueprint",
                commit: "1cee88978c98b1169613280b8980a0e13beac1f9",
                path: "schemas/ap242e3.exp",
                sha256: "1bc8e74e12c7f33e13b96f3469bd4933e9e5263382464cdc72050dcccfd9ddf0",
            },
            Published::Ap242e4 => Location {
                name: "ap242e4",
                repository: "tsun7170/SwiftSDAIap242ed4",
                commit: "a57964e5944550296bb637689961dc384669d318",
                path: "schema/ap242ed4/ap242ed4_mim_lf_TY.exp",
                sha256: "79ce759629a21e18ddcf8ce944c96c09eb80ff5dc48f365f456eed049863c299",
            },
            Published::Builtin(Pdm) => Location {
                name: "pdm12",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/pdm/pdm_schema_12.exp",
                sha256: "c7c64e933d7e754110c533cb7572d30f1bd1e852357f84412eeb0ca913aa5423",
            },
            Published::Builtin(Ifc2x3) => Location {
                name: "ifc2x3",
                repository: "ThatOpen/engine_web-ifc",
                commit: "233e3aa7118d7364606dcb171206a89b3ed62657",
                path: "src/schema-generator/IFC2X3.exp",
                sha256: "d9fb3c5ba80063edcaab7b1d411f9d7868d757259b045897fc97ba66cb1c36a1",
            },
            Published::Builtin(Ifc4) => Location {
                name: "ifc4",
                repository: "ThatOpen/engine_web-ifc",
                commit: "233e3aa7118d7364606dcb171206a89b3ed62657",
                path: "src/schema-generator/IFC4.exp",
                sha256: "a2704ba20a1b3d0b7d9b61d6fd37d0baa3b4996ba3e90d968a1d2ca2819d1046",
            },
            Published::Builtin(Ifc4x3) => Location {
                name: "ifc4x3",
                repository: "ThatOpen/engine_web-ifc",
                commit: "233e3aa7118d7364606dcb171206a89b3ed62657",
                path: "src/schema-generator/IFC4X3.exp",
                sha256: "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860",
            },
            Published::Ap210e2 => Location {
                name: "ap210e2",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/ap210e2/ap210e2_v1_40_mim_lf.exp",
                sha256: "716013f3e69c7280bcb5d252073a1eba43cc51facc56bb26fa8ed171763ad5dd",
            },
            Published::Ap210e3 => Location {
                name: "ap210e3",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/ap210e3/ap210e3_n8232_mim_lf.exp",
                sha256: "f82de432fae719b1d183ed09a5daca467565b3b32b48445a3c339bc0f6a15040",
            },
            Published::Ap238 => Location {
                name: "ap238",
                repository: "stepcode/stepcode",
                commit: "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab",
                path: "data/ap238/ap238-aim-long.exp",
                sha256: "1a2c3884135c098102e9b19d81b39c90403d9973f2513800be6db6a0d1afa600",
            },
            Published::Builtin(ProductCategorizationArm) => return None,
        })
    }
}
