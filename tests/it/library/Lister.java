package models;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Prints a row of the manual for each model that is named: the JDK's classes, and the methods that they share with it. */
final class Lister {
    private Lister() { }

    public static void main(String[] names) throws ClassNotFoundException {
        Set<String> rows = new TreeSet<>();
        for (String name : names) {
            Class<?> model = Class.forName("models." + name);
            Models mark = model.getDeclaredAnnotation(Models.class);
            if (mark != null && model.getEnclosingClass() == null) {
                Set<String> methods = new TreeSet<>();
                declared(model, methods);
                boolean isMade = methods.contains("create");
                methods.retainAll(Arrays.stream(mark.value()).flatMap(it -> Arrays.stream(it.getMethods())).map(Method::getName).toList());
                String classes = listed(Arrays.stream(mark.value()).map(Class::getSimpleName).toList());
                rows.add("| " + classes + " | " + (isMade ? "`new`, " : "") + listed(methods) + " |");
            }
        }
        rows.forEach(System.out::println);
    }

    private static void declared(Class<?> model, Set<String> methods) {
        if (model != null && model.getPackageName().equals("models")) {
            for (Method method : model.getDeclaredMethods()) {
                boolean isImplicit = model.isRecord() && Set.of("equals", "hashCode", "toString").contains(method.getName());
                if (!isImplicit) {
                    methods.add(method.getName());
                }
            }
            declared(model.getSuperclass(), methods);
            Arrays.stream(model.getInterfaces()).forEach(it -> declared(it, methods));
        }
    }

    private static String listed(Collection<String> names) {
        return names.stream().map(it -> "`" + it + "`").collect(Collectors.joining(", "));
    }
}
