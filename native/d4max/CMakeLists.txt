option(D4MAX_PORTABLE_KERNELS "Leave out the solver's AVX2 loops" OFF)
if(D4MAX_PORTABLE_KERNELS)
  add_compile_definitions(D4MAX_PORTABLE_KERNELS)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(d4max STATIC ${sources})
target_include_directories(d4max PUBLIC src)
target_link_libraries(d4max PUBLIC Threads::Threads)

add_executable(quokka-d4max src/main.cpp)
target_link_libraries(quokka-d4max PRIVATE d4max)

if(SKBUILD)
  install(TARGETS quokka-d4max DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  install(TARGETS quokka-d4max)
endif()

add_tests_of(d4max)

if(QUOKKA_FUZZER)
  add_executable(fuzzer tests/fuzzer.cpp)
  target_link_libraries(fuzzer PRIVATE d4max)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
