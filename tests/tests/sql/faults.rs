//! The small schemas in `tests/faults/sql`, each of which once gave wrong SQL, and others of their kinds.

use vgram_tests::project_root;

use crate::database::Database;

fn database(extension: &str, text: &str) -> Database {
    Database::with(&crate::sql(extension, text)[0])
}

fn fault(name: &str) -> Database {
    database("mmd", &std::fs::read_to_string(project_root().join(format!("tests/faults/sql/{name}.mmd"))).unwrap())
}

/// Each table as `name(key) foreign key>parent`.
fn layout(database: &mut Database) -> Vec<String> {
    let tables = database.tables();
    let describe = |table: String| {
        let references =
            database.foreign_keys(&table).into_iter().map(|it| format!(" {}>{}", it.columns.join(","), it.parent));
        format!("{table}({}){}", database.key(&table).join(","), String::from_iter(references))
    };
    tables.into_iter().map(describe).collect()
}

#[test]
fn text_stays_text() {
    let mut pots = fault("string_affinity");
    let columns = pots.columns("Pot").split_off(1);
    assert!(pots.insert("Pot", &columns.iter().map(|name| (name.clone(), "'007'".to_owned())).collect()));
    assert_eq!(pots.run("SELECT * FROM Pot;"), ["|007".repeat(9)]);

    let mut numbers = database("mmd", "erDiagram\n T {\n int? a\n long b\n u32 c\n decimal(8,2) d\n }");
    assert_eq!(numbers.run("INSERT INTO T VALUES (1, '07', '07', '07', '07'); SELECT * FROM T;"), ["1|7|7|7|7"]);
}

#[test]
fn a_star_marks_a_key() {
    assert_eq!(layout(&mut fault("star_key")), ["Pot(code)", "Plant(id) pot_code>Pot"]);
}

#[test]
fn no_two_tables_are_named_alike() {
    assert_eq!(fault("link_names").tables()[6..], ["pot_shelf_on", "pot_shelf_on_2", "a_b_c_x", "a_b_c_x_2"]);
}

#[test]
fn one_to_one_and_uk_are_unique() {
    let mut lockers = fault("er_one_to_one_without_unique");
    assert!(lockers.run("INSERT INTO Member VALUES (1, 'a'), (2, 'a');")[0].contains("UNIQUE"));
    assert!(lockers.run("INSERT INTO Locker VALUES (1, 1), (2, 1);")[0].contains("UNIQUE"));

    // A line that says nothing is no reason to refuse a row.
    let plain = crate::sql("dot", "graph { node [shape=box]; Member -- Locker }").remove(0);
    assert!(plain.contains("FOREIGN KEY") && !plain.contains("UNIQUE"), "{plain}");
}

#[test]
fn a_composite_key_uses_the_columns_that_are_marked() {
    let mut folders = fault("er_composite_self_reference_ignores_fk_column");
    assert_eq!(layout(&mut folders), ["Folder(tenant,path) tenant,parent_path>Folder"]);
    assert_eq!(folders.columns("Folder").len(), 3);

    let key = "int tenant PK\n text path PK";
    let files = |columns: &str| {
        format!("erDiagram\n Folder ||--o{{ File : has\n Folder {{\n {key} }}\n File {{\n {key}\n {columns} }}")
    };
    assert_eq!(layout(&mut database("mmd", &files("text home FK")))[1], "File(tenant,path) tenant,home>Folder");
    assert_eq!(layout(&mut database("mmd", &files("")))[1], "File(tenant,path) folder_tenant,folder_path>Folder");

    let seats = "erDiagram\n Seat ||--o{ Ticket : has\n Seat {\n int row PK\n int place PK\n }\n Ticket {\n int id PK\n int r FK\n int p FK\n }";
    assert_eq!(layout(&mut database("mmd", seats))[1], "Ticket(id) r,p>Seat");
}

#[test]
fn a_subtype_may_be_drawn_in_several_ways() {
    for drawing in [
        "Student -> Person [arrowhead=empty]",
        "h [shape=diamond, label=\"is a\"]; Student -> h -> Person",
        "h [shape=circle, label=d]; Person -> h -> Student",
        "Student -> Person [label=\"is a\"]",
    ] {
        let text =
            format!("digraph {{ Person, Student [shape=box]; no [label=<<u>no</u>>]; Person -> no; {drawing} }}");
        assert_eq!(layout(&mut database("dot", &text)), ["Person(no)", "Student(no) no>Person"], "{drawing}");
    }
}

#[test]
fn a_subtype_may_also_refer_to_its_supertype() {
    let text = "digraph { Person, Pupil [shape=box]; a, b [label=<<u>person_id</u>>]; r [shape=diamond, label=coaches]
        Person -> a; Pupil -> b; Pupil -> Person [arrowhead=empty]; Person -> r [label=1]; r -> Pupil [label=N] }";
    assert_eq!(layout(&mut database("dot", text))[1], "Pupil(person_id) person_id_2>Person person_id>Person");
}

#[test]
fn the_palette_of_drawio_has_weak_entities_and_attributes_of_many_values() {
    let shapes = [
        ("Hotel", "whiteSpace=wrap"),
        ("Room", "shape=ext;margin=3;double=1"),
        ("has", "shape=rhombus;double=1;perimeter=rhombusPerimeter"),
        ("code", "ellipse;fontStyle=4"),
        ("&lt;span style=&quot;border-bottom: 1px dotted&quot;>number&lt;/span>", "ellipse;html=1"),
        ("view", "ellipse;shape=doubleEllipse;margin=3"),
    ];
    let shapes = shapes.iter().enumerate().map(|(n, (text, style))| {
        let geometry = format!("<mxGeometry x='{}' width='90' height='40'/>", 200 * n);
        format!("<mxCell id='s{n}' value='{text}' style='{style}' vertex='1' parent='1'>{geometry}</mxCell>")
    });
    let lines = [(0, 2), (2, 1), (0, 3), (1, 4), (1, 5)].map(|(from, to)| {
        format!("<mxCell id='l{from}{to}' style='endArrow=none' edge='1' parent='1' source='s{from}' target='s{to}'/>")
    });
    let cells = String::from_iter(shapes.chain(lines));
    let page = format!("<mxGraphModel><root><mxCell id='0'/><mxCell id='1' parent='0'/>{cells}</root></mxGraphModel>");
    let views = "room_view(room_hotel_code,room_number,view) room_hotel_code,room_number>Room";
    assert_eq!(
        layout(&mut database("drawio", &page)),
        ["Hotel(code)", "Room(hotel_code,number) hotel_code>Hotel", views]
    );
}

/// The part of the SQL of a diagram that has its last table, on one line and with no quotes.
fn last_table(extension: &str, text: &str) -> String {
    let sql = crate::sql(extension, text).remove(0);
    Vec::from_iter(sql.rsplit("CREATE TABLE").next().unwrap().replace('"', "").split_whitespace()).join(" ")
}

#[test]
fn a_foreign_key_goes_where_its_name_and_its_type_say() {
    let city = |links: usize, columns: &str| {
        let land = "Land {\n int id PK\n char(2) iso UK\n }\n";
        last_table(
            "mmd",
            &format!(
                "erDiagram\n {land}{} City {{\n int id PK\n {columns}\n }}",
                "Land ||--o{ City : has\n".repeat(links)
            ),
        )
    };
    assert!(city(1, "char(2) land_iso FK").contains("(land_iso) REFERENCES Land (iso)"));
    assert!(city(1, "uuid tenant_id FK").contains("(land_id) REFERENCES Land (id)"));
    assert!(city(2, "int was FK\n int now FK").contains("(was) REFERENCES Land (id), FOREIGN KEY (now) REFERENCES"));
    let tree = "erDiagram\n Post ||--o{ Post : replies\n Post {\n int id PK\n int parent_id\n }";
    assert!(last_table("mmd", tree).contains("(parent_id) REFERENCES Post"));
}

#[test]
fn chens_counts_may_stand_beside_roles_or_be_crows_feet() {
    let tables = |[near, far]: [&str; 2]| {
        let text = format!("graph {{ A, B [shape=box]; r [shape=diamond]; r -- A [{near}]; r -- B [{far}] }}");
        layout(&mut database("dot", &text))
    };
    let b_refers = ["A(id)", "B(id) a_id>A"];
    assert_eq!(tables(["label=\"boss 1\"", "label=\"worker N\""]), b_refers);
    assert_eq!(tables(["dir=forward, arrowhead=tee", "dir=forward, arrowhead=crow"]), b_refers);
    assert_eq!(tables(["label=\"(0,1)\"", "label=\"(1,1)\""]), b_refers);
    assert_eq!(tables(["label=\"(1,1)\"", "label=\"(0,1)\""]), ["A(id) b_id>B", "B(id)"]);
}

#[test]
fn an_attribute_may_be_made_of_others_to_any_depth() {
    let car = "graph { Car [shape=box]; plate [label=<<u>plate</u>>]; a, b [label=city]
        Car -- {plate home work}; plate -- {state number}; home -- {a street}; street -- {no road}; work -- b }";
    assert_eq!(
        last_table("dot", car),
        "Car ( state, number, home_city, no, road, work_city, PRIMARY KEY (state, number) );"
    );
    let visits = "graph { A, B [shape=box]; r [shape=diamond]; day [label=<<u>day</u>>]; r -- {A B day} }";
    assert!(last_table("dot", visits).contains("PRIMARY KEY (a_id, b_id, day)"));
}

#[test]
fn a_row_has_a_name_and_then_perhaps_a_type() {
    let rows = "T|id PK|price MONEY|body NVARCHAR(MAX)|code char (2)|Phone number";
    let diagram = format!("graph {{ t [shape=record, label=\"{{{rows}}}\"] }}");
    let table = last_table("dot", &diagram);
    assert_eq!(table, "T ( id, price MONEY, body TEXT, code char(2), Phone number, PRIMARY KEY (id) );");
    assert_eq!(database("dot", &diagram).columns("T")[1], "price");
}

#[test]
fn a_relationship_may_have_an_attribute_of_many_values() {
    let stops = |count: &str| {
        let ovals = "stop [peripheries=2]; r -- stop -- {town hour}";
        last_table(
            "dot",
            &format!("graph {{ A, B [shape=box]; r [shape=diamond]; r -- A [label={count}]; r -- B; {ovals} }}"),
        )
    };
    assert!(stops("1").contains("PRIMARY KEY (b_id, town, hour), FOREIGN KEY (b_id) REFERENCES B (id)"));
    assert!(stops("M").contains("PRIMARY KEY (a_id, b_id, town, hour), FOREIGN KEY (a_id, b_id) REFERENCES a_b_r"));
}
