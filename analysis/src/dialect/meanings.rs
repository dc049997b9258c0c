//! What each standard category name means. A name means the same in every profile that has it.

pub(crate) fn meaning(name: &str) -> &'static str {
    MEANINGS
        .iter()
        .find(|(known, _)| *known == name)
        .map_or("", |(_, meaning)| meaning)
}

/// Whether any profile has this name.
pub(crate) fn is_standard(name: &str) -> bool {
    !meaning(name).is_empty()
}

const MEANINGS: &[(&str, &str)] = &[
    (
        "part",
        "A physical item that is designed, made or bought, from a single screw to a whole \
         machine. This is the broad kind, as opposed to a document or a tool.",
    ),
    (
        "detail",
        "A single-piece part: a leaf of the bill of materials, with no components that are \
         tracked on their own.",
    ),
    (
        "assembly",
        "A part built from other parts. Its components need not be in this file.",
    ),
    (
        "standard",
        "A catalogue or norm part, such as a DIN screw, that is ordered by its designation and \
         not designed in-house.",
    ),
    (
        "spare part",
        "A part that is stocked or supplied to replace a worn or failed one.",
    ),
    (
        "prototype part",
        "A part made for trials, ahead of series production.",
    ),
    (
        "document",
        "A managed document, such as a drawing or a specification. STEP models it as a product \
         so that it has versions like a part.",
    ),
    (
        "tool",
        "Equipment used to make, handle or check other products, such as a die, a jig or a gauge.",
    ),
    (
        "raw material",
        "Stock that parts are made from, such as sheet, bar or granulate.",
    ),
    (
        "module",
        "A self-contained unit that is managed as one and reused across products.",
    ),
    (
        "inseparable_assembly",
        "An assembly joined for good, as by welding, bonding or riveting: taking it apart would \
         damage a component.",
    ),
    (
        "customer_furnished_equipment",
        "An item that the customer supplies, which the designer builds in but does not design or \
         buy.",
    ),
    (
        "cast",
        "Made by letting molten or liquid material set in a mould.",
    ),
    (
        "coined",
        "Made by pressing material in a closed die, so hard that it takes on the die's every \
         feature.",
    ),
    (
        "drawn",
        "Made by pulling metal into or through a die, as cups and wire are.",
    ),
    (
        "extruded",
        "Made by pushing material through a die, which gives a constant cross-section.",
    ),
    (
        "forged",
        "Made by hammering or pressing hot metal into shape.",
    ),
    (
        "formed",
        "Made by bending or stretching metal, with no material removed.",
    ),
    (
        "machined",
        "Made on a machine tool, typically by milling, turning or drilling.",
    ),
    (
        "molded",
        "Made by melting material and shaping it in a mould, as plastics are.",
    ),
    (
        "rolled",
        "Made by running material through rollers until it has the wanted thickness.",
    ),
    ("sheared", "Made by cutting sheet or bar between blades."),
    (
        "requirement",
        "A need or constraint that a design must meet. It is a product so that it can have \
         versions and be traced.",
    ),
    (
        "functionality",
        "Something that a product does, such as braking: a node of a functional breakdown, apart \
         from the parts that do it.",
    ),
    (
        "conceptual product",
        "A placeholder in a product's generic structure, such as \"front seat\", for which real \
         parts are chosen later.",
    ),
    (
        "alternative solution",
        "One of several ways to realise a function or a conceptual product.",
    ),
    (
        "physically realized product",
        "One built individual, typically with a serial number, as opposed to the design that it \
         follows.",
    ),
    (
        "collection",
        "A group of items that are handled together, such as a kit, without being assembled.",
    ),
    ("ply", "One layer of material in a composite laminate."),
    (
        "ply laminate",
        "A stack of plies that are cured into one piece.",
    ),
    (
        "filament laminate",
        "A composite piece built up by winding or laying continuous fibres.",
    ),
    (
        "composite assembly",
        "Composite pieces that are bonded or cured together.",
    ),
    (
        "processed core",
        "Honeycomb or foam that is cut to shape for the middle of a sandwich panel.",
    ),
    (
        "stock core",
        "Honeycomb or foam as it is supplied, before it is shaped.",
    ),
    (
        "filament assembly",
        "Stock made of continuous fibres, such as tape or woven fabric.",
    ),
    (
        "discontinuous fiber assembly",
        "Stock made of short or chopped fibres.",
    ),
    (
        "isotropic material",
        "Stock whose properties are the same in every direction.",
    ),
    (
        "anisotropic material",
        "Stock whose properties depend on the direction.",
    ),
    (
        "additive manufacturing support structure",
        "Scaffolding that is printed with a part to hold it up, and removed afterwards.",
    ),
    (
        "attachment slot",
        "A position on a product where one of several items can be fitted, such as a pylon on a \
         wing.",
    ),
    (
        "breakdown",
        "One way of dividing a product into a tree of elements.",
    ),
    ("breakdown element", "A node of a breakdown."),
    (
        "functional breakdown",
        "A division of a product by what it does.",
    ),
    ("functional element", "A node of a functional breakdown."),
    (
        "physical breakdown",
        "A division of a product by its hardware.",
    ),
    ("physical element", "A node of a physical breakdown."),
    (
        "system breakdown",
        "A division of a product into systems, such as fuel or hydraulics.",
    ),
    ("system element", "A node of a system breakdown."),
    (
        "zone breakdown",
        "A division of a product into regions of space.",
    ),
    ("zone element", "One region in a zone breakdown."),
    (
        "hybrid breakdown",
        "A breakdown that mixes functional, physical, system and zone elements.",
    ),
    ("hybrid element", "A node of a hybrid breakdown."),
    (
        "interface connector",
        "The place on a product where it meets another, such as a socket or a flange.",
    ),
    (
        "interface specification",
        "The conditions that both sides of an interface must meet.",
    ),
    (
        "product as individual",
        "One particular item, planned or built, as opposed to the design that it follows.",
    ),
    (
        "justification",
        "A recorded reason for a decision or for a piece of data.",
    ),
    ("message", "A body of data that one party sends to another."),
    (
        "envelope",
        "The record of one sending of a message: who, to whom and when.",
    ),
];
