// Times OpenSubdiv's OpenGL tessellation on the frame that `vk-subdiv bench` draws: upload moved
// points, refine, clear, draw under a headlight with depth test and culling, and wait.
#include "tables.h"
// OpenSubdiv's GL headers need the declarations above.
#include <opensubdiv/osd/glPatchTable.h>
#include <opensubdiv/osd/glslPatchShaderSource.h>

#include <chrono>
#include <cstdio>

#include "view.h"

namespace {

const char* const kUsage =
    "usage: peer CAGE.obj [--tess 8 | --edge-pixels P] [--isolation 3] [--single-crease 1] "
    "[--frames 20] [--device NAME]";

struct Settings {
    std::string cage, device;
    double tess = 8, edgePixels = 0;
    int isolation = 3, frames = 20;
    bool singleCrease = true;

    explicit Settings(const std::vector<std::string>& words) {
        require(words.size() % 2 == 1, kUsage);
        cage = words[0];
        for (size_t i = 1; i < words.size(); i += 2) {
            const std::string &flag = words[i], &text = words[i + 1];
            auto number = [&](double least, double most) {
                std::istringstream stream(text);
                std::ostringstream problem;
                problem << flag << " takes a number from " << least << " to " << most;
                double value;
                require(stream >> value && stream.eof() && value >= least && value <= most, problem.str());
                return value;
            };
            if (flag == "--tess") tess = number(1, 128);
            else if (flag == "--edge-pixels") edgePixels = number(0.1, 1e4);
            else if (flag == "--isolation") isolation = int(number(1, 10));
            else if (flag == "--single-crease") singleCrease = number(0, 1) != 0;
            else if (flag == "--frames") frames = int(number(1, 1e5));
            else if (flag == "--device") device = text;
            else throw std::runtime_error(kUsage);
        }
    }
};

enum Uniform { kToEye, kProjection, kToClip, kTessLevel, kFirstPatch };

// What OpenSubdiv's shaders ask of their client.
const char* const kClient = R"(
layout(location = 0) uniform mat4 toEye;
layout(location = 1) uniform mat4 projection;
layout(location = 2) uniform mat4 toClip;
layout(location = 3) uniform float tessLevel;
layout(location = 4) uniform int firstPatch;
mat4 OsdModelViewMatrix() { return toEye; }
mat4 OsdProjectionMatrix() { return projection; }
mat4 OsdModelViewProjectionMatrix() { return toClip; }
float OsdTessLevel() { return tessLevel; }
int OsdPrimitiveIdBase() { return firstPatch; }
int OsdGregoryQuadOffsetBase() { return 0; }
int OsdBaseVertex() { return 0; }
)";

// It reads only the normal, so the linker drops OpenSubdiv's other outputs.
const char* const kHeadlight = R"(#version 450
in vec3 eyeNormal;
out vec4 colour;
void main() { colour = vec4(vec3(0.1 + 0.8 * max(normalize(eyeNormal).z, 0)), 1); }
)";

GLuint patchProgram(Far::PatchDescriptor::Type type, bool singleCrease, const Settings& settings, const View& view) {
    using Library = Osd::GLSLPatchShaderSource;
    std::string head =
        "#version 450\n"
        "#define OSD_ENABLE_PATCH_CULL\n"
        "#define OSD_DISPLACEMENT_CALLBACK eyeNormal = outpt.v.normal\n";
    if (settings.edgePixels > 0) head += "#define OSD_ENABLE_SCREENSPACE_TESSELLATION\n";
    if (singleCrease && type == Far::PatchDescriptor::REGULAR) head += "#define OSD_PATCH_ENABLE_SINGLE_CREASE\n";
    head += Library::GetCommonShaderSource() + kClient;
    GLuint program = linkProgram({
        {GL_VERTEX_SHADER, head + Library::GetVertexShaderSource(type)},
        {GL_TESS_CONTROL_SHADER, head + Library::GetTessControlShaderSource(type)},
        {GL_TESS_EVALUATION_SHADER, head + "out vec3 eyeNormal;\n" + Library::GetTessEvalShaderSource(type)},
        {GL_FRAGMENT_SHADER, kHeadlight},
    });
    glProgramUniformMatrix4fv(program, kToEye, 1, GL_TRUE, view.toEye.data());
    glProgramUniformMatrix4fv(program, kProjection, 1, GL_TRUE, view.projection.data());
    glProgramUniformMatrix4fv(program, kToClip, 1, GL_TRUE, view.toClip().data());
    // OpenSubdiv's level counts segments per half the picture's height, or per half a cage edge.
    double segments = settings.edgePixels > 0 ? View::kHeight / settings.edgePixels : settings.tess;
    glProgramUniform1f(program, kTessLevel, float(segments / 2));
    return program;
}

// The patches of one type.
struct Pass {
    struct Batch {
        int first, count;
    };

    Osd::PatchArray array;
    GLuint program;
    std::vector<Batch> batches{{0, array.GetNumPatches()}};
    int patchSize = array.GetDescriptor().GetNumControlVertices();

    void draw(const std::vector<Batch>& some) const {
        glUseProgram(program);
        glPatchParameteri(GL_PATCH_VERTICES, patchSize);
        for (auto [first, count] : some) {
            size_t offset = sizeof(int) * (array.GetIndexBase() + size_t(first) * patchSize);
            glUniform1i(kFirstPatch, array.GetPrimitiveIdBase() + first);
            glDrawElements(GL_PATCHES, count * patchSize, GL_UNSIGNED_INT, reinterpret_cast<void*>(offset));
        }
    }

    // llvmpipe (Mesa 22.3) cuts a draw every 1024 indices. It restarts gl_PrimitiveID at each cut,
    // and garbles the triangles of a piece that yields over 65536 vertices.
    void splitForLlvmpipe() {
        constexpr int kAlwaysSafe = 65536 / (65 * 65);
        constexpr size_t kSafeTriangles = 60000;
        batches.clear();
        for (int first = 0, widest = 1024 / patchSize; first < array.GetNumPatches(); first += widest) {
            int count = std::min(widest, array.GetNumPatches() - first);
            int step = countTriangles([&] { draw({{first, count}}); }) > kSafeTriangles ? kAlwaysSafe : widest;
            for (int i = 0; i < count; i += step) batches.push_back({first + i, std::min(step, count - i)});
        }
    }
};

template <class Work>
double medianMs(int warmUp, int runs, Work work) {
    std::vector<double> times;
    for (int run = 0; run < warmUp + runs; ++run) {
        auto start = std::chrono::steady_clock::now();
        work(run);
        glFinish();
        std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
        if (run >= warmUp) times.push_back(time.count());
    }
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
}

// OpenSubdiv gets whichever of its CPU and compute evaluators is faster here.
std::unique_ptr<PatchPoints> fasterEvaluator(const Obj& obj, const Tables& tables) {
    auto onCpu = std::make_unique<PatchPoints>(*tables.stencils, obj.pointCount(), false);
    if (tables.stencils->GetNumStencils() == 0) return onCpu;
    auto onGpu = std::make_unique<PatchPoints>(*tables.stencils, obj.pointCount(), true);
    auto ms = [&](PatchPoints& points) { return medianMs(1, 7, [&](int) { points.evaluate(obj.points); }); };
    return std::move(ms(*onGpu) < ms(*onCpu) ? onGpu : onCpu);
}

void measure(const Settings& settings) {
    const Obj obj(settings.cage);
    const View view(obj.points);
    require(view.diagonal > 0, settings.cage + " has no extent");
    makeContextCurrent(settings.device);
    bindTarget(View::kWidth, View::kHeight);

    const Tables tables(obj, settings.isolation, settings.singleCrease);
    require(tables.patches->GetNumPatchesTotal() > 0, settings.cage + " has no limit surface");
    double setupMs = medianMs(0, 3, [&](int) { Tables(obj, settings.isolation, settings.singleCrease); });
    std::unique_ptr<Osd::GLPatchTable> glPatches(Osd::GLPatchTable::Create(tables.patches.get()));
    auto points = fasterEvaluator(obj, tables);
    auto beginFrame = [&](const std::vector<float>& pose) {
        glBindBuffer(GL_ARRAY_BUFFER, points->evaluate(pose));
        glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
        glEnableVertexAttribArray(0);
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, glPatches->GetPatchIndexBuffer());
        glBindTextureUnit(0, glPatches->GetPatchParamTextureBuffer());
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    };

    beginFrame(obj.points);
    std::vector<Pass> passes;
    for (const Osd::PatchArray& array : glPatches->GetPatchArrays()) {
        auto type = array.GetDescriptor().GetType();
        passes.push_back({array, patchProgram(type, tables.hasSingleCreasePatches(), settings, view)});
        if (glText(GL_RENDERER).find("llvmpipe") != std::string::npos) passes.back().splitForLlvmpipe();
    }
    auto drawAll = [&] {
        for (const Pass& pass : passes) pass.draw(pass.batches);
    };
    size_t triangles = countTriangles(drawAll);

    std::vector<float> moved = obj.points;
    for (size_t i = 0; i < moved.size(); ++i) moved[i] += float(1e-5 * view.diagonal * std::sin(i));
    double frameMs = medianMs(5, settings.frames, [&](int frame) {
        beginFrame(frame % 2 ? obj.points : moved);
        drawAll();
    });
    throwOnGlError();
    std::printf(R"({"frame_ms": %.4f, "setup_ms": %.3f, "triangles": %zu, "bytes": %zu, )", frameMs, setupMs,
                triangles, tables.bytes());
    std::printf("\"evaluator\": \"%s\", \"renderer\": \"%s\"}\n", points->onGpu() ? "compute" : "cpu",
                glText(GL_RENDERER).c_str());
}

}  // namespace

int main(int count, char** words) {
    try {
        measure(Settings({words + 1, words + count}));
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 1;
    }
}
