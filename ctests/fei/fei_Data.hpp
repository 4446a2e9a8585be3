#pragma once

#include <string>

// A named pointer that owns nothing.
class Data {
public:
    Data() : pointer_(0) {}
    void setTypeName(const char *name) { name_ = name; }
    const char *getTypeName() const { return name_.c_str(); }
    void setDataPtr(void *pointer) { pointer_ = pointer; }
    void *getDataPtr() const { return pointer_; }

private:
    std::string name_;
    void *pointer_;
};
