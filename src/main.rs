fn main() {
    oo2coq::main()
}
