// The default view of `vk-subdiv bench`.
#pragma once
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

struct View {
    static constexpr int kWidth = 1280, kHeight = 720;
    using Vector = std::array<float, 3>;
    using Matrix = std::array<float, 16>;  // row-major

    float diagonal;
    Matrix toEye{}, projection{};

    explicit View(const std::vector<float>& points) {
        Vector low{points[0], points[1], points[2]}, high = low;
        for (size_t i = 0; i < points.size(); ++i) {
            low[i % 3] = std::min(low[i % 3], points[i]);
            high[i % 3] = std::max(high[i % 3], points[i]);
        }
        diagonal = std::hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
        const Vector back = unit({0.6f, 0.45f, 1}), right = unit(cross({0, 1, 0}, back));
        const Vector axes[] = {right, cross(back, right), back};
        const float distance = 1.3f * diagonal;
        for (int row = 0; row < 3; ++row)
            for (int k = 0; k < 3; ++k) {
                toEye[4 * row + k] = axes[row][k];
                toEye[4 * row + 3] -= axes[row][k] * ((low[k] + high[k]) / 2 + distance * back[k]);
            }
        toEye[15] = 1;

        const float near = distance - 0.51f * diagonal, far = distance + 0.51f * diagonal;
        projection[5] = float(1 / std::tan(20 * M_PI / 180));
        projection[0] = projection[5] * kHeight / kWidth;
        projection[10] = (far + near) / (near - far);
        projection[11] = 2 * far * near / (near - far);
        projection[14] = -1;
    }

    Matrix toClip() const {
        Matrix product{};
        for (int i = 0; i < 16; ++i)
            for (int k = 0; k < 4; ++k) product[i] += projection[i / 4 * 4 + k] * toEye[4 * k + i % 4];
        return product;
    }

private:
    static Vector cross(Vector a, Vector b) {
        return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    }

    static Vector unit(Vector v) {
        float length = std::hypot(v[0], v[1], v[2]);
        return {v[0] / length, v[1] / length, v[2] / length};
    }
};
