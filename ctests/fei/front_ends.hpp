// As much of FEI's front ends as the manual's examples name.
#pragma once

#include <memory>

#include <fei_LinearSystemCore.hpp>
#include <fei_mpi.h>

namespace fei {
template <class T> using SharedPtr = std::shared_ptr<T>;
}

struct LibraryWrapper {
    explicit LibraryWrapper(fei::SharedPtr<LinearSystemCore>);
};

struct FEI_Implementation {
    FEI_Implementation(fei::SharedPtr<LibraryWrapper>, MPI_Comm);
};
