// OpenSubdiv's feature-adaptive tables, and the patch points that they give for a pose.
#pragma once
#include "gl.h"
// OpenSubdiv's GL headers need the declarations above.
#include <opensubdiv/far/patchTableFactory.h>
#include <opensubdiv/far/stencilTableFactory.h>
#include <opensubdiv/osd/cpuEvaluator.h>
#include <opensubdiv/osd/cpuGLVertexBuffer.h>
#include <opensubdiv/osd/glComputeEvaluator.h>
#include <opensubdiv/osd/glVertexBuffer.h>

#include <algorithm>

#include "obj.h"

namespace Osd = OpenSubdiv::Osd;

struct Tables {
    std::unique_ptr<const Far::PatchTable> patches;
    std::unique_ptr<const Far::StencilTable> stencils;  // every patch point from the cage's points

    Tables(const Obj& obj, int isolation, bool singleCrease) {
        Far::PatchTableFactory::Options options(isolation);
        options.SetEndCapType(Far::PatchTableFactory::Options::ENDCAP_GREGORY_BASIS);
        options.useInfSharpPatch = true;
        options.useSingleCreasePatch = singleCrease;
        options.generateLegacySharpCornerPatches = false;
        options.generateVaryingTables = options.generateVaryingLocalPoints = false;

        auto refiner = obj.newRefiner();
        refiner->RefineAdaptive(options.GetRefineAdaptiveOptions());
        patches.reset(Far::PatchTableFactory::Create(*refiner, options));

        Far::StencilTableFactory::Options stencilOptions;
        stencilOptions.generateOffsets = true;
        stencils.reset(Far::StencilTableFactory::Create(*refiner, stencilOptions));
        if (auto* withEndCaps = Far::StencilTableFactory::AppendLocalPointStencilTable(
                *refiner, stencils.get(), patches->GetLocalPointStencilTable()))
            stencils.reset(withEndCaps);
    }

    bool hasSingleCreasePatches() const {
        const auto& indices = patches->GetSharpnessIndexTable();
        return std::any_of(indices.begin(), indices.end(), [&](int index) {
            return index >= 0 && patches->GetSharpnessValues()[index] > 0;
        });
    }

    // Indices, patch parameters, stencils and points, each counted once.
    size_t bytes() const {
        return 4 * size_t(patches->GetNumControlVerticesTotal()) + 12 * size_t(patches->GetNumPatchesTotal()) +
               8 * (stencils->GetSizes().size() + stencils->GetWeights().size()) +
               12 * size_t(stencils->GetNumControlVertices() + stencils->GetNumStencils());
    }
};

class PatchPoints {
public:
    PatchPoints(const Far::StencilTable& stencils, int cagePoints, bool onGpu)
        : stencils_(stencils), cagePoints_(cagePoints), refined_(3 * cagePoints, 3, 3) {
        int count = cagePoints + stencils.GetNumStencils();
        if (!onGpu) {
            cpuBuffer_.reset(Osd::CpuGLVertexBuffer::Create(3, count));
            return;
        }
        gpuBuffer_.reset(Osd::GLVertexBuffer::Create(3, count));
        gpuStencils_.reset(Osd::GLStencilTableSSBO::Create(&stencils));
        compute_.reset(Osd::GLComputeEvaluator::Create(cage_, refined_, {}, {}));
        require(bool(compute_), "OpenSubdiv's compute kernel does not compile");
    }

    bool onGpu() const { return bool(compute_); }

    GLuint evaluate(const std::vector<float>& pose) {
        if (onGpu()) {
            gpuBuffer_->UpdateData(pose.data(), 0, cagePoints_);
            compute_->EvalStencils(gpuBuffer_.get(), cage_, gpuBuffer_.get(), refined_, gpuStencils_.get());
            glMemoryBarrier(GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT);
            return gpuBuffer_->BindVBO();
        }
        cpuBuffer_->UpdateData(pose.data(), 0, cagePoints_);
        Osd::CpuEvaluator::EvalStencils(cpuBuffer_.get(), cage_, cpuBuffer_.get(), refined_, &stencils_);
        return cpuBuffer_->BindVBO();
    }

private:
    const Far::StencilTable& stencils_;
    int cagePoints_;
    Osd::BufferDescriptor cage_{0, 3, 3}, refined_;
    std::unique_ptr<Osd::CpuGLVertexBuffer> cpuBuffer_;
    std::unique_ptr<Osd::GLVertexBuffer> gpuBuffer_;
    std::unique_ptr<Osd::GLStencilTableSSBO> gpuStencils_;
    std::unique_ptr<Osd::GLComputeEvaluator> compute_;
};
