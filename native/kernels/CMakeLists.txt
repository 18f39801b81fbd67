file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(kernels OBJECT ${sources})
target_include_directories(kernels PUBLIC src)
# A fused multiply-add rounds differently, and results must not depend on the processor.
target_compile_options(kernels PUBLIC -ffp-contract=off)
target_link_libraries(kernels PUBLIC Threads::Threads)
set_target_properties(kernels PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                         VISIBILITY_INLINES_HIDDEN ON)

# A plain C library that ctypes loads, so one wheel serves every Python. It stands beside the package and not in it,
# so that it is found from a checkout too.
add_library(qiskit_quokka_kernels MODULE)
target_link_libraries(qiskit_quokka_kernels PRIVATE kernels)
set_target_properties(qiskit_quokka_kernels PROPERTIES PREFIX "" SUFFIX ".so")
if(SKBUILD)
  install(TARGETS qiskit_quokka_kernels DESTINATION .)
endif()

add_tests_of(kernels)
