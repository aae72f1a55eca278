//! What the vertex shader makes of one corner's ring, for each method. *Ahead* is along the side
//! that leaves the corner, *behind* along the one that arrives. `docs/formulas.md` has the symbols.

corners! {
    /// Loop and Schaefer's geometry patch and tangent patches.
    AccCorner as ACC {
        points {
            /// v
            position,
            /// g+
            ahead,
            /// g−
            behind,
            /// f
            inner,
        }
        vectors {
            /// T+
            tangent_ahead,
            /// T−
            tangent_behind,
        }
        constants { cosine }
    }

    /// A Gregory patch.
    GregoryCorner as GREGORY {
        points {
            /// p
            position,
            /// e+
            ahead,
            /// e−
            behind,
        }
        vectors {
            /// r+, the step inwards from e+.
            inwards_ahead,
            /// r−
            inwards_behind,
        }
        constants { cosine, is_smooth_ahead, is_smooth_behind }
    }

    /// A bicubic with a biquintic perturbation.
    PerturbedCorner as PERTURBED {
        points {
            /// V
            position,
            /// T+
            ahead,
            /// T−
            behind,
            /// F
            inner,
        }
        vectors {
            /// m+ = E − T+
            mismatch_ahead,
            /// m−
            mismatch_behind,
        }
        constants { cosine, is_smooth_ahead, is_smooth_behind }
    }

    /// The tri/quad/pent method.
    PmCorner as PM {
        points {
            /// v
            position,
            /// t+
            ahead,
            /// t−
            behind,
            /// f
            inner,
        }
        vectors {
            /// D+
            across_ahead,
            /// D−
            across_behind,
        }
        constants { cosine, scalar_ahead, scalar_behind }
    }

    /// A bicubic end cap in a tree, in the order of `NetSlot`.
    BicubicCorner as BICUBIC {
        points { position, ahead, behind, inner }
        vectors {}
        constants {}
    }

    /// A quartic triangle of Loop's scheme, in the order of `NetSlot`: b400, b310, b301, b211, b220.
    QuarticCorner as QUARTIC {
        points { position, ahead, behind, inner, middle }
        vectors {}
        constants {}
    }
}
