//! `std:er`.

use std::process::Command;

use serde_json::Value;

use crate::{codes, drawio, parse, pipe};

/// Runs the SQL, and gives each foreign key as `table.column>table.column`.
fn foreign_keys(answer: &Value) -> Vec<String> {
    let query = "PRAGMA foreign_key_check; SELECT t.name || '.' || k.\"from\" || '>' || k.\"table\" || '.' || k.\"to\"
        FROM sqlite_master t, pragma_foreign_key_list(t.name) k ORDER BY 1;";
    let sql = answer["attributes"]["sql"].as_str().unwrap_or_else(|| panic!("{answer}"));
    let output = pipe(Command::new("sqlite3"), &format!("{sql}\n{query}"));
    assert!(output.status.success() && output.stderr.is_empty(), "{sql}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn a_foreign_key_takes_the_column_that_is_meant_for_it() {
    let keys = |links: &str, entities: &[(&str, &str)]| {
        let entities = entities.iter().map(|(name, rows)| format!("\n{name} {{\n{}\n}}", rows.replace(", ", "\n")));
        foreign_keys(&parse("er", &format!("erDiagram\n{}{}", links.replace(", ", "\n"), String::from_iter(entities))))
    };
    let id = "int id PK";
    assert_eq!(
        keys(
            "users ||--o{ posts : by, categories ||--o{ posts : in",
            &[("users", id), ("categories", id), ("posts", "int id PK, int author_id FK, int category_id")]
        ),
        ["posts.author_id>users.id", "posts.category_id>categories.id"]
    );
    assert_eq!(
        keys(
            "User ||--o{ Mail : sends, User ||--o{ Mail : gets",
            &[("User", id), ("Mail", "int id PK, int sender FK, int recipient FK")]
        ),
        ["Mail.recipient>User.id", "Mail.sender>User.id"]
    );
    assert_eq!(
        keys("Land ||--o{ City : has", &[("Land", "text name PK"), ("City", "int id PK, text name")]),
        ["City.land_name>Land.name"]
    );
    assert_eq!(keys("Pass |o--|| User : has", &[("Pass", id), ("User", id)]), ["Pass.user_id>User.id"]);
    assert_eq!(
        keys(
            "Dept ||--o{ Emp : employs, Emp ||--o| Dept : manages",
            &[("Dept", "int id PK, int manager_id FK"), ("Emp", "int id PK, int dept_id FK")]
        ),
        ["Dept.manager_id>Emp.id", "Emp.dept_id>Dept.id"]
    );
    assert_eq!(
        keys(
            "OrderItem ||--o{ Refund : has",
            &[("Order", id), ("OrderItem", id), ("Refund", "int id PK, int order_id FK")]
        ),
        ["Refund.orderitem_id>OrderItem.id"]
    );
    let rows = parse(
        "er",
        &drawio(&["a|Trip\nPK id\nStart date\nStart time\nPrimary colour\nfirst name char(9)||1|0 0 80 90"]),
    );
    let sql = rows["attributes"]["sql"].as_str().unwrap();
    assert!(sql.contains("\"Start time\",\n    \"Primary colour\",\n    \"first name\" char(9),"), "{sql}");
}

#[test]
fn sqlite_runs_the_schema_and_finds_its_foreign_keys() {
    let shop = r#"erDiagram
        CUSTOMER ||--o{ ORDER : places
        ORDER ||--|{ "Line; DROP TABLE x" : has
        ORDER }o--o{ TAG : is
        TEAM ||--o{ MATCH : hosts
        TEAM ||--o{ MATCH : visits
        STAFF |o--o{ STAFF : leads
        STAFF ||--|| sqlite_badge : wears
        CUSTOMER { int id PK
            string[] group
            varchar(20) select }
        ORDER { int shop PK
            int number PK
            int buyer FK }
        TEAM { int id PK }
        MATCH { int id PK
            int home_team_id FK
            int away_team_id FK }
        STAFF { int id PK }"#;
    assert_eq!(
        foreign_keys(&parse("er", shop)),
        [
            "Line; DROP TABLE x.order_number>ORDER.number",
            "Line; DROP TABLE x.order_shop>ORDER.shop",
            "MATCH.away_team_id>TEAM.id",
            "MATCH.home_team_id>TEAM.id",
            "ORDER.buyer>CUSTOMER.id",
            "STAFF.leads_staff_id>STAFF.id",
            "_sqlite_badge.staff_id>STAFF.id",
            "order_tag_is.order_number>ORDER.number",
            "order_tag_is.order_shop>ORDER.shop",
            "order_tag_is.tag_id>TAG.id",
        ]
    );

    let chen = parse(
        "er",
        &drawio(&[
            "a|Say \"hi\"||1|0 0 80 40",
            "k|<u>code</u>|ellipse;html=1|1|0 100 60 30",
            "r|knows|rhombus|1|200 0 60 60",
            "b|Guest||1|400 0 80 40",
            "n|no|ellipse;fontStyle=4|1|400 100 60 30",
            "a>k||endArrow=none",
            "b>n||endArrow=none",
            "a>r|(0,N)|endArrow=none",
            "r>b|(1,1)|endArrow=none",
        ]),
    );
    assert_eq!((foreign_keys(&chen), codes(&chen)), (vec!["Guest.say_\"hi\"_code>Say \"hi\".code".to_owned()], vec![]));
}
