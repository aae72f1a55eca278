// A Catmull-Clark cage from an OBJ file with OpenSubdiv's `t` tags.
#pragma once
#include <opensubdiv/far/topologyDescriptor.h>

#include <fstream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace Far = OpenSubdiv::Far;
namespace Sdc = OpenSubdiv::Sdc;

inline void require(bool condition, const std::string& problem) {
    if (!condition) throw std::runtime_error(problem);
}

class Obj {
public:
    std::vector<float> points;

    explicit Obj(const std::string& path) {
        rules_.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
        std::ifstream file(path);
        require(bool(file), "cannot open " + path);
        std::string text;
        for (int number = 1; std::getline(file, text); ++number) {
            try {
                readLine(std::istringstream(text));
            } catch (const std::runtime_error& error) {
                throw std::runtime_error(path + ":" + std::to_string(number) + ": " + error.what());
            }
        }
        require(!faceSizes_.empty(), path + " has no faces");
        for (const auto* list : {&faceVertices_, &creases_.vertices, &corners_.vertices})
            for (int vertex : *list)
                require(vertex >= 0 && vertex < pointCount(), path + ": a vertex is out of range");
        for (int face : holes_)
            require(face >= 0 && size_t(face) < faceSizes_.size(), path + ": a hole is out of range");
    }

    int pointCount() const { return int(points.size() / 3); }

    std::unique_ptr<Far::TopologyRefiner> newRefiner() const {
        Far::TopologyDescriptor mesh;
        mesh.numVertices = pointCount();
        mesh.numFaces = int(faceSizes_.size());
        mesh.numVertsPerFace = faceSizes_.data();
        mesh.vertIndicesPerFace = faceVertices_.data();
        mesh.numCreases = int(creases_.sharpness.size());
        mesh.creaseVertexIndexPairs = creases_.vertices.data();
        mesh.creaseWeights = creases_.sharpness.data();
        mesh.numCorners = int(corners_.sharpness.size());
        mesh.cornerVertexIndices = corners_.vertices.data();
        mesh.cornerWeights = corners_.sharpness.data();
        mesh.numHoles = int(holes_.size());
        mesh.holeIndices = holes_.data();
        using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
        std::unique_ptr<Far::TopologyRefiner> refiner(
            Factory::Create(mesh, Factory::Options(Sdc::SCHEME_CATMARK, rules_)));
        require(bool(refiner), "OpenSubdiv rejects the cage");
        return refiner;
    }

private:
    struct Sharpened {
        std::vector<int> vertices;
        std::vector<float> sharpness;

        void add(const std::vector<int>& ints, size_t verticesEach, const std::vector<float>& floats) {
            size_t count = ints.size() / verticesEach;
            require(ints.size() % verticesEach == 0, "a crease lists pairs of vertices");
            require(floats.size() == 1 || floats.size() == count, "give one sharpness, or one each");
            vertices.insert(vertices.end(), ints.begin(), ints.end());
            for (size_t i = 0; i < count; ++i) sharpness.push_back(std::max(0.0f, floats[i % floats.size()]));
        }
    };

    template <class T>
    static std::vector<T> readValues(std::istream& line, int count) {
        std::vector<T> values;
        for (T value; int(values.size()) < count && line >> value;) values.push_back(value);
        require(int(values.size()) == count, "a value is missing or malformed");
        return values;
    }

    void readLine(std::istringstream line) {
        std::string keyword;
        line >> keyword;
        if (keyword == "v")
            for (float value : readValues<float>(line, 3)) points.push_back(value);
        if (keyword == "f") readFace(line);
        if (keyword == "t") readTag(line);
    }

    void readFace(std::istream& line) {
        int size = 0, index;
        for (std::string corner; line >> corner && corner[0] != '#'; ++size) {
            require(bool(std::istringstream(corner) >> index), "a face is malformed");
            faceVertices_.push_back(index < 0 ? pointCount() + index : index - 1);
        }
        require(size >= 3, "a face needs three vertices");
        faceSizes_.push_back(size);
    }

    // t NAME INTS/FLOATS/STRINGS values...
    void readTag(std::istream& line) {
        using Rules = Sdc::Options;
        std::string name;
        int intCount, floatCount, wordCount;
        char slash;
        line >> name >> intCount >> slash >> floatCount >> slash >> wordCount;
        require(bool(line), "a tag is malformed");
        auto ints = readValues<int>(line, intCount);
        auto floats = readValues<float>(line, floatCount);
        auto words = readValues<std::string>(line, wordCount);
        auto says = [&](const char* word) { return words.size() == 1 && words[0] == word; };

        if (name == "crease") creases_.add(ints, 2, floats);
        if (name == "corner") corners_.add(ints, 1, floats);
        if (name == "hole") holes_.insert(holes_.end(), ints.begin(), ints.end());
        if (name == "creasemethod" && says("chaikin")) rules_.SetCreasingMethod(Rules::CREASE_CHAIKIN);
        if (name == "smoothtriangles" && says("smooth")) rules_.SetTriangleSubdivision(Rules::TRI_SUB_SMOOTH);
        if (name == "interpolateboundary") {
            const Rules::VtxBoundaryInterpolation modes[] = {
                Rules::VTX_BOUNDARY_NONE, Rules::VTX_BOUNDARY_EDGE_AND_CORNER, Rules::VTX_BOUNDARY_EDGE_ONLY};
            require(intCount == 1 && ints[0] >= 0 && ints[0] < 3, "the boundary rule is 0, 1 or 2");
            rules_.SetVtxBoundaryInterpolation(modes[ints[0]]);
        }
    }

    std::vector<int> faceSizes_, faceVertices_, holes_;
    Sharpened creases_, corners_;
    Sdc::Options rules_;
};
