// A headless OpenGL context with one colour and depth target.
#pragma once
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>

#include <cstring>
#include <map>
#include <stdexcept>
#include <string>

inline std::string glText(GLenum name) { return reinterpret_cast<const char*>(glGetString(name)); }

inline void throwOnGlError() {
    if (GLenum error = glGetError()) throw std::runtime_error("OpenGL error " + std::to_string(error));
}

// Takes the first device whose renderer's name holds `wanted`. EGL lists GPUs before software.
inline void makeContextCurrent(const std::string& wanted) {
    auto query = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    EGLDeviceEXT devices[16];
    EGLint count = 0;
    if (query) query(std::size(devices), devices, &count);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
    std::string found;
    for (int i = 0; i < count; ++i) {
        EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr);
        if (!eglInitialize(display, nullptr, nullptr) || !eglBindAPI(EGL_OPENGL_API)) continue;
        EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
        if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) continue;
        if (strcasestr(glText(GL_RENDERER).c_str(), wanted.c_str())) return;
        found += "; there is " + glText(GL_RENDERER);
    }
    throw std::runtime_error("no EGL device with OpenGL 4.5 has \"" + wanted + "\" in its name" + found);
}

inline void bindTarget(int width, int height) {
    GLuint framebuffer, vertexArray;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (auto [attachment, format] : {std::pair(GL_COLOR_ATTACHMENT0, GL_RGBA8),
                                      std::pair(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F)}) {
        GLuint target;
        glCreateRenderbuffers(1, &target);
        glNamedRenderbufferStorage(target, format, width, height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, target);
    }
    glGenVertexArrays(1, &vertexArray);
    glBindVertexArray(vertexArray);
    glViewport(0, 0, width, height);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    throwOnGlError();
}

inline GLuint linkProgram(const std::map<GLenum, std::string>& stages) {
    GLuint program = glCreateProgram();
    GLint ok;
    char log[2048];
    for (const auto& [stage, source] : stages) {
        GLuint shader = glCreateShader(stage);
        const char* text = source.c_str();
        glShaderSource(shader, 1, &text, nullptr);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &ok);
        glGetShaderInfoLog(shader, sizeof log, nullptr, log);
        if (!ok) throw std::runtime_error(std::string("a shader does not compile: ") + log);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &ok);
    glGetProgramInfoLog(program, sizeof log, nullptr, log);
    if (!ok) throw std::runtime_error(std::string("the shaders do not link: ") + log);
    return program;
}

template <class Work>
size_t countTriangles(Work work) {
    GLuint query, result;
    glGenQueries(1, &query);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    work();
    glEndQuery(GL_PRIMITIVES_GENERATED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    glDeleteQueries(1, &query);
    return result;
}
