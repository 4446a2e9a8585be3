#pragma once

// The two of FEI's questions about the mesh that the library asks.
class Lookup {
public:
    virtual ~Lookup() {}
    virtual int getAssociatedNodeNumber(int eqn) = 0;
    virtual int getAssociatedFieldID(int eqn) = 0;
};
