import com.sun.tools.javac.code.Attribute;
import com.sun.tools.javac.code.Flags;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCClassDecl;
import com.sun.tools.javac.tree.JCTree.JCMethodDecl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.ElementKind;
import javax.lang.model.util.ElementFilter;

/** Writes the tables of classes, fields and methods. */
final class Declarations {
    private final World world;
    private final Initialisers initialisers;
    /** For each class or interface, the classes of the given files that have objects and are it or below it. */
    private final Map<Symbol, List<ClassSymbol>> concrete = new HashMap<>();

    Declarations(World world) {
        this.world = world;
        initialisers = new Initialisers(world);
        for (ClassSymbol type : world.files.keySet()) {
            if (type.isEnum() || !type.isInterface() && !isAbstract(type)) {
                world.types.closure(type.type).forEach(above -> concrete.computeIfAbsent(above.tsym, key -> new ArrayList<>()).add(type));
            }
        }
    }

    /** The methods in `own` are the entries. */
    Json write(Set<SourceFile> own) {
        List<Integer> entries = new ArrayList<>();
        world.files.forEach((type, file) -> {
            if (fullName(type.type).startsWith("models.")) {
                world.classes.of(type);
                methods(type).forEach(world.methods::of);
            }
            for (JCTree member : own.contains(file) && !type.isDirectlyOrIndirectlyLocal() ? tree(type).defs : List.<JCTree>of()) {
                if (member instanceof JCMethodDecl method && method.sym != null && method.body != null && !method.sym.isConstructor()) {
                    entries.add(world.methods.of(method.sym));
                }
            }
        });
        List<Json> classes = new ArrayList<>();
        List<Json> fields = new ArrayList<>();
        List<Json> methods = new ArrayList<>();
        // Writing one may name more.
        while (true) {
            if (methods.size() < world.methods.all.size()) {
                methods.add(method(world.methods.all.get(methods.size())));
            } else if (classes.size() < world.classes.all.size()) {
                classes.add(type(world.classes.all.get(classes.size())));
            } else if (fields.size() < world.fields.all.size()) {
                fields.add(field(world.fields.all.get(fields.size())));
            } else {
                return Json.list(world.shapes.all, classes, fields, methods, entries);
            }
        }
    }

    private JCClassDecl tree(ClassSymbol type) {
        return (JCClassDecl) world.trees.get(type);
    }

    private static boolean isAbstract(Symbol symbol) {
        return (symbol.flags() & Flags.ABSTRACT) != 0 && (symbol.flags() & Flags.DEFAULT) == 0;
    }

    static int ordinal(VarSymbol constant) {
        return constants((ClassSymbol) constant.owner).indexOf(constant);
    }

    private static List<Symbol> constants(ClassSymbol type) {
        return type.getEnclosedElements().stream().filter(member -> member.getKind() == ElementKind.ENUM_CONSTANT).toList();
    }

    private List<Integer> numbers(Iterable<ClassSymbol> types) {
        List<Integer> numbers = new ArrayList<>();
        types.forEach(type -> numbers.add(world.classes.of(type)));
        return numbers;
    }

    private Json type(ClassSymbol type) {
        Type parent = type.getSuperclass();
        String name = type.isAnonymous() ? type.flatName().toString().replaceAll(".*\\.", "") : type.name.toString();
        List<String> constants = type.isEnum() ? constants(type).stream().map(it -> it.name.toString()).toList() : null;
        Json source = null;
        if (world.files.containsKey(type)) {
            List<Integer> fields = new ArrayList<>();
            ElementFilter.fieldsIn(type.getEnclosedElements()).forEach(field -> fields.add(world.fields.of((VarSymbol) field)));
            world.captures.of(type).values().forEach(field -> fields.add(world.fields.of(field)));
            Set<ClassSymbol> before = new LinkedHashSet<>();
            initialisedBefore(type, before);
            Fault missing = parent.isErroneous() ? world.errors.missingParent(type) : null;
            source = Json.list(world.name(type), world.files.get(type).number, fields, numbers(before), initialisers.of(tree(type), true),
                initialisers.of(tree(type), false), overriding(type), implemented(type), modelled(type).stream().map(Declarations::fullName).toList(),
                isRich(type), Fault.json(missing));
        }
        Integer superclass = parent.tsym instanceof ClassSymbol it && !parent.isErroneous() ? world.classes.of(it) : null;
        List<Integer> below = numbers(type.type == world.compilation.symbols().objectType ? List.of() : concrete.getOrDefault(type, List.of()));
        Set<String> supertypes = new LinkedHashSet<>(List.of("java.lang.Object"));
        for (Type above : world.types.closure(type.type)) {
            supertypes.add(fullName(above));
            for (Type meant : above.tsym == type || above.isInterface() ? modelled((ClassSymbol) above.tsym) : List.<Type>of()) {
                world.types.closure(meant).forEach(it -> supertypes.add(fullName(it)));
            }
        }
        return Json.list(name, type.getQualifiedName().toString(), type.isInterface(), superclass, new ArrayList<>(supertypes), constants,
            below, world.lambdas.get(type), source);
    }

    private static String fullName(Type type) {
        return type.tsym.getQualifiedName().toString();
    }

    /** For a model of ours, the classes of the JDK that it stands for. */
    private List<Type> modelled(ClassSymbol type) {
        List<Type> found = new ArrayList<>();
        for (Attribute.Compound mark : world.files.containsKey(type) ? type.getAnnotationMirrors() : List.<Attribute.Compound>of()) {
            if (fullName(mark.type).equals("models.Models") && mark.values.nonEmpty() && mark.values.head.snd instanceof Attribute.Array all) {
                all.getValue().forEach(each -> found.add(((Attribute.Class) each).classType));
            }
        }
        return found;
    }

    /** The methods of libraries that the given files override for an object of this class, each with what a call runs. */
    private List<Json> implemented(ClassSymbol type) {
        Set<Object> names = new HashSet<>();
        List<MethodSymbol> offered = new ArrayList<>();
        for (Type above : type.isInterface() ? List.<Type>of() : world.types.closure(type.type)) {
            if (world.files.containsKey(above.tsym)) {
                methods(above.tsym).forEach(method -> names.add(method.name));
            } else {
                offered.addAll(methods(above.tsym));
            }
        }
        List<Json> pairs = new ArrayList<>();
        for (MethodSymbol method : offered) {
            MethodSymbol own = names.contains(method.name) && !method.isStatic() ? implementation(method, type) : method;
            if (world.file(own) != null) {
                pairs.add(Json.list(world.methods.of(method), world.methods.of(own)));
            }
        }
        return pairs;
    }

    /** Its superclass, and the interfaces above it that have a default method, as the JVM orders them. */
    private void initialisedBefore(ClassSymbol type, Set<ClassSymbol> found) {
        if (!type.isInterface()) {
            if (type.getSuperclass().tsym instanceof ClassSymbol parent && world.files.containsKey(parent)) {
                found.add(parent);
            }
            interfacesWithCode(type, found);
        }
    }

    private void interfacesWithCode(ClassSymbol type, Set<ClassSymbol> found) {
        for (Type above : type.getInterfaces()) {
            if (above.tsym instanceof ClassSymbol parent && world.files.containsKey(parent)) {
                interfacesWithCode(parent, found);
                if (methods(parent).stream().anyMatch(method -> !method.isStatic() && !isAbstract(method))) {
                    found.add(parent);
                }
            }
        }
    }

    private static List<MethodSymbol> methods(Symbol type) {
        return ElementFilter.methodsIn(type.getEnclosedElements()).stream().map(method -> (MethodSymbol) method).toList();
    }

    /** Its own methods that the JDK calls unasked: to print an object, or to make an exception. */
    private List<Integer> overriding(ClassSymbol type) {
        Set<String> names = Set.of("toString", "fillInStackTrace", "formatTo");
        return methods(type).stream().filter(method -> names.contains(method.name.toString()) && world.trees.containsKey(method)
            && (method.getParameters().isEmpty() || method.name.contentEquals("formatTo"))).map(world.methods::of).toList();
    }

    /** Whether it is an enum whose constants are more than their ordinals. */
    private boolean isRich(ClassSymbol type) {
        return type.isEnum() && tree(type).defs.stream().anyMatch(member -> member instanceof JCTree.JCBlock block ? !block.isStatic()
            : member instanceof JCMethodDecl method ? method.sym != null && method.sym.isConstructor() && (method.sym.flags() & Flags.GENERATEDCONSTR) == 0
            : member instanceof JCTree.JCVariableDecl field && field.sym != null
                && (!field.sym.isStatic() || field.sym.isEnum() && field.init instanceof JCTree.JCNewClass made && made.def != null));
    }

    private Json field(VarSymbol field) {
        Json constant = field.isEnum() ? Json.variant("Number", ordinal(field)) : Expressions.literal(field.getConstValue());
        Fault fault = field.type.isErroneous() ? world.errors.of(world.trees.get(field)) : null;
        return Json.list(field.name.toString(), world.classes.of((ClassSymbol) field.owner), world.type(field.type), field.isStatic(),
            (field.flags() & Flags.FINAL) != 0, constant, initialisers.known(field), Fault.json(fault));
    }

    private Json method(MethodSymbol method) {
        List<String> erased = new ArrayList<>();
        List<Integer> parameters = new ArrayList<>();
        for (Type parameter : method.type.getParameterTypes()) {
            erased.add(world.types.erasure(parameter).toString().replaceAll("(\\w+\\.)+(?=\\w)", "").replace("...", "[]"));
            parameters.add(world.type(parameter));
        }
        String form = method.isConstructor() ? "CONSTRUCTOR" : method.isStatic() ? "STATIC" : "INSTANCE";
        List<Json> implementations = new ArrayList<>();
        boolean isVirtual = form.equals("INSTANCE") && method.owner.type != world.compilation.symbols().objectType;
        for (ClassSymbol type : isVirtual ? concrete.getOrDefault(method.owner, List.of()) : List.<ClassSymbol>of()) {
            implementations.add(Json.list(world.classes.of(type), world.methods.of(implementation(method, type))));
        }
        return Json.list(method.name.toString(), world.classes.of((ClassSymbol) method.owner), form,
            (method.flags() & Flags.PUBLIC) != 0, method.isPrivate(), String.join(", ", erased), parameters, world.type(method.getReturnType()),
            world.name(method), implementations, code(method));
    }

    /** The method that a call of `method` runs on an object of this class. */
    private MethodSymbol implementation(MethodSymbol method, ClassSymbol type) {
        List<MethodSymbol> chain = new ArrayList<>(List.of(method));
        MethodSymbol best = method;
        // Each type comes after those above it, and a class has the last word over an interface.
        for (Type above : world.types.closure(type.type).reverse()) {
            for (Symbol symbol : above.tsym.members().getSymbolsByName(method.name)) {
                if (symbol instanceof MethodSymbol other && !other.isStatic() && chain.stream().anyMatch(earlier -> overrides(other, earlier, type))) {
                    chain.add(other);
                    boolean isBelow = other.owner.isSubClass(best.owner, world.types);
                    if (!other.owner.isInterface() || best.owner.isInterface() && (isBelow || isAbstract(best))) {
                        best = other;
                    }
                }
            }
        }
        return best;
    }

    private boolean overrides(MethodSymbol method, MethodSymbol other, ClassSymbol type) {
        return method != other && method.overrides(other, type, world.types, false);
    }

    /** It is null where the given files have none. */
    private Json code(MethodSymbol method) {
        ClassSymbol owner = (ClassSymbol) method.owner;
        if (world.trees.get(method) instanceof JCMethodDecl declaration) {
            return declaration.body == null ? null : Body.of(world, owner, declaration, body -> written(body, declaration));
        }
        for (VarSymbol field : world.files.containsKey(owner) && method.getParameters().isEmpty() ? components(owner) : List.<VarSymbol>of()) {
            if (field.name == method.name) {
                JCTree at = world.trees.get(field);
                return Body.of(world, owner, at, body -> body.statements.madeUp(at, Json.variant("Return", Initialisers.read(body, at, field))));
            }
        }
        return null;
    }

    private static List<VarSymbol> components(ClassSymbol type) {
        List<VarSymbol> fields = ElementFilter.fieldsIn(type.getEnclosedElements()).stream().map(field -> (VarSymbol) field).toList();
        return fields.stream().filter(field -> type.getKind() == ElementKind.RECORD && !field.isStatic()).toList();
    }

    private static Json written(Body body, JCMethodDecl method) {
        body.result = method.sym.getReturnType();
        body.use(body.result, method);
        method.params.forEach(body::declare);
        List<Json> statements = new ArrayList<>(List.of(body.statements.statement(method.body)));
        // A record's constructor ends by storing its parameters, unless it is written in full.
        if ((method.sym.flags() & (Flags.COMPACT_RECORD_CONSTRUCTOR | Flags.GENERATEDCONSTR)) != 0) {
            List<VarSymbol> fields = components(body.owner);
            for (int i = 0; i < fields.size(); i++) {
                JCTree at = body.world.trees.get(fields.get(i));
                Json given = body.expressions.typed(at, fields.get(i).type, Json.variant("Local", i)).json();
                statements.add(Initialisers.assignment(body, at, fields.get(i), given));
            }
        }
        return body.statements.madeUp(method, Json.variant("Block", statements));
    }
}
