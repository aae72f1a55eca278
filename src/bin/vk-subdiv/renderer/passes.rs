//! A pipeline for each way of drawing, made when it is first wanted.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::Result;
use vk_subdiv::ash::vk;
use vk_subdiv::vulkan::{Context, DepthBias, Fragment, Pipeline, PipelineDesc, Shading, Target};

use super::{Cull, RendererDesc};

/// Pushes a surface back, in reversed depth, so that its own edges show in front of it.
const UNDER_LINES: DepthBias = DepthBias::new(-4.0, -1.0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pass {
    Fill { shading: Shading, cull: Cull, wireframe: bool, cutouts: bool },
    Lines { cull: Cull },
}

pub struct Passes {
    target: RendererDesc,
    pipelines: HashMap<Pass, Pipeline>,
}

impl Passes {
    pub fn new(target: RendererDesc) -> Self {
        Self { target, pipelines: HashMap::new() }
    }

    /// [`Pass::Lines`] needs a device with `fillModeNonSolid`.
    pub fn get(&mut self, context: &Context, pass: Pass) -> Result<&mut Pipeline> {
        let vacant = match self.pipelines.entry(pass) {
            Entry::Occupied(made) => return Ok(made.into_mut()),
            Entry::Vacant(vacant) => vacant,
        };
        let RendererDesc { render_pass, samples, .. } = self.target;
        let target = Target::RenderPass { render_pass, subpass: 0, color_attachments: 1 };
        let mut desc = PipelineDesc::new(target, Fragment::BuiltIn(Shading::Flat));
        desc.samples = samples;
        desc.depth_compare = Some(vk::CompareOp::GREATER_OR_EQUAL);
        match pass {
            Pass::Fill { shading, cull, wireframe, cutouts } => {
                desc.cutouts = cutouts;
                desc.fragment = Fragment::BuiltIn(shading);
                desc.cull_mode = cull.triangles();
                desc.depth_bias = wireframe.then_some(UNDER_LINES);
            }
            Pass::Lines { cull } => {
                desc.cull_mode = cull.triangles();
                desc.polygon_mode = vk::PolygonMode::LINE;
                desc.depth_write = false;
            }
        }
        // SAFETY: the description fits the render pass, which outlives the renderer.
        Ok(vacant.insert(unsafe { Pipeline::new(context, &desc) }?))
    }

    /// # Safety
    /// The GPU has finished with the pipelines.
    pub unsafe fn destroy(&mut self, context: &Context) {
        // SAFETY: the caller's.
        self.pipelines.drain().for_each(|(_, pipeline)| unsafe { pipeline.destroy(context) });
    }
}
