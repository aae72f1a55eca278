//! The kinds of hardware patch. Each is one file of `glsl/kinds` and one set of pipelines.

/// The shape of a patch's parameters, or of the tessellator's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    Isoline,
    Triangle,
    Quad,
}

impl Domain {
    /// The sides that it shares with neighbours.
    pub const fn sides(self) -> usize {
        match self {
            Self::Isoline => 0,
            Self::Triangle => 3,
            Self::Quad => 4,
        }
    }
}

/// All that the rest of the library knows of a kind.
pub(crate) struct KindInfo {
    /// In statistics, and of the kind's shaders.
    pub name: &'static str,
    pub domain: Domain,
    /// Vertex shader runs per patch.
    pub corners: u32,
    /// The degree of the curve along a side. A tree's sides are no single curve, but where it
    /// meets a regular patch they are that patch's.
    pub edge_degree: u32,
    pub is_tree: bool,
}

macro_rules! kinds {
    ($($kind:ident: $name:literal, $domain:ident, $corners:literal, $degree:literal, $tree:literal;)*) => {
        /// Patches are sorted by kind, and the first to use an edge or a vertex owns it. Kinds that
        /// are the limit surface therefore come before those that approximate it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Kind { $($kind),* }

        impl Kind {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            pub const fn info(self) -> KindInfo {
                match self {$(
                    Self::$kind => KindInfo {
                        name: $name,
                        domain: Domain::$domain,
                        corners: $corners,
                        edge_degree: $degree,
                        is_tree: $tree,
                    },
                )*}
            }
        }
    };
}

kinds! {
    //              name               domain    corners, edge degree, tree
    Regular:        "regular",         Quad,     4, 3, false;
    Quartic:        "quartic",         Triangle, 3, 4, false;
    QuadTree:       "quadtree",        Quad,     4, 3, true;
    TriangleTree:   "triangle_tree",   Triangle, 3, 4, true;
    Acc:            "acc",             Quad,     4, 3, false;
    Gregory:        "gregory",         Quad,     4, 3, false;
    Perturbed:      "perturbed",       Quad,     4, 5, false;
    Bicubic:        "bicubic",         Quad,     4, 3, false;
    Polar:          "polar",           Triangle, 3, 3, false;
    Triangle:       "p3",              Triangle, 3, 3, false;
    Quadrilateral:  "p4",              Quad,     4, 3, false;
    Pentagon:       "p5",              Triangle, 5, 4, false;
    Pn:             "pn",              Triangle, 3, 3, false;
    Phong:          "phong",           Triangle, 3, 3, false;
    Bezier:         "bezier",          Quad,     4, 3, false;
    Rational:       "rational",        Quad,     4, 3, false;
    BezierTriangle: "bezier_triangle", Triangle, 3, 3, false;
    Curve:          "curve",           Isoline,  1, 3, false;
}

impl Kind {
    pub const fn name(self) -> &'static str {
        self.info().name
    }

    pub const fn domain(self) -> Domain {
        self.info().domain
    }

    /// The name of its shaders for one domain of the tessellator. A triangle can also be drawn as
    /// a square with one side collapsed.
    pub fn shader_name(self, domain: Domain) -> String {
        format!("{}{}", self.name(), if domain == self.domain() { "" } else { "_square" })
    }
}
