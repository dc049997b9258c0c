//! What a file describes: its products and assemblies, their owners, labels and units.
//!
//! ```
//! use part21_analysis::Snapshot;
//!
//! let text = "/* part21: schema=ap214 */
//!     #1=PRODUCT('P-1','pump',$,());   #2=PRODUCT_DEFINITION_FORMATION('A',$,#1);
//!     #3=PRODUCT('P-2','piston',$,()); #4=PRODUCT_DEFINITION_FORMATION('B',$,#3);
//!     #5=PRODUCT_DEFINITION('',$,#2,$); #6=PRODUCT_DEFINITION('',$,#4,$);
//!     #7=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#5,#6,$);";
//! let snapshot = Snapshot::of(text, Default::default());
//!
//! let pump = snapshot.product_tree().roots().next().unwrap();
//! let piston = pump.components().next().unwrap().node();
//! assert_eq!(piston.paths(1), ["pump › piston"]);
//!
//! let label = snapshot.label(piston.id()).unwrap();
//! assert_eq!(label.to_string(), "PRODUCT_DEFINITION of 'piston' (P-2, B)");
//! ```

pub use crate::model::identity::Identity;
pub use crate::model::joined::{JoinedComponent, JoinedNode, JoinedTree, Joiner, Mention};
pub use crate::model::label::Label;
pub use crate::model::overview::Overview;
pub use crate::model::owners::Owners;
pub use crate::model::product_tree::{Component, ProductNode, ProductTree, Quantity};
