// java --enable-native-access=ALL-UNNAMED Example.java
// It needs Java 22 or later, and takes size_t to be 64 bits.
import static java.lang.foreign.MemoryLayout.PathElement.groupElement;
import static java.lang.foreign.ValueLayout.*;

import java.lang.foreign.*;
import java.lang.invoke.MethodHandle;

public class Example {
    static final SymbolLookup LIBRARY = SymbolLookup.libraryLookup(System.mapLibraryName("smirnov"), Arena.global());
    static final int TWO_SIDED = 0, AUTO_TIES = 2;
    static final StructLayout OUTCOME = MemoryLayout.structLayout(
        JAVA_DOUBLE.withName("statistic"), JAVA_DOUBLE.withName("p_value"), JAVA_DOUBLE.withName("log_p_value"),
        JAVA_DOUBLE.withName("location"), JAVA_INT.withName("sign"), JAVA_INT.withName("exact"),
        JAVA_INT.withName("flags"), JAVA_INT.withName("reading"), JAVA_DOUBLE.withName("correction"),
        JAVA_DOUBLE.withName("log_likelihood"));

    static MethodHandle function(String name, MemoryLayout result, MemoryLayout... arguments) {
        FunctionDescriptor signature = FunctionDescriptor.of(result, arguments);
        return Linker.nativeLinker().downcallHandle(LIBRARY.find(name).orElseThrow(), signature);
    }

    public static void main(String[] args) throws Throwable {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment sf = arena.allocate(JAVA_DOUBLE);
            function("smirnov_sf_cdf_pdf", JAVA_INT, JAVA_INT, JAVA_DOUBLE, ADDRESS, ADDRESS, ADDRESS)
                .invoke(10, 0.3, sf, MemorySegment.NULL, MemorySegment.NULL);
            System.out.println(sf.get(JAVA_DOUBLE, 0));
            System.out.println((double) function("smirnovi", JAVA_DOUBLE, JAVA_INT, JAVA_DOUBLE).invoke(1_000_000, 0.05));

            MemorySegment a = arena.allocateFrom(JAVA_DOUBLE, 1, 2), b = arena.allocateFrom(JAVA_DOUBLE, 3, 4, 5);
            MemorySegment outcome = arena.allocate(OUTCOME);
            MethodHandle test = function("smirnov_test_two_samples", JAVA_INT,
                ADDRESS, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_INT, JAVA_INT, ADDRESS);
            if ((int) test.invoke(a, 2L, b, 3L, TWO_SIDED, AUTO_TIES, outcome) != 0)
                throw new IllegalArgumentException("the samples cannot be tested");
            System.out.println(outcome.get(JAVA_DOUBLE, OUTCOME.byteOffset(groupElement("p_value"))));
        }
    }
}
