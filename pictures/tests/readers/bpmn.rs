use vgram_pictures::{Format, read_str};

use crate::{error, outline};

const ORDER: &str = r#"
<b:definitions xmlns:b="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:d="di" xmlns:v="vendor">
  <b:collaboration><b:participant name="Shop" processRef="v:p"/></b:collaboration>
  <b:process id="empty"/>
  <b:process id="p">
    <b:laneSet><b:lane name="Desk"><b:flowNodeRef> t </b:flowNodeRef></b:lane></b:laneSet>
    <b:sequenceFlow id="f" name="yes" sourceRef="s" targetRef="t">
      <b:conditionExpression><![CDATA[n > 1]]></b:conditionExpression>
    </b:sequenceFlow>
    <b:startEvent id="s" name=""/>
    <b:subProcess id="t" name="Pack" v:owner="us"><b:userTask id="u"/></b:subProcess>
    <b:boundaryEvent id="late" attachedToRef="v:t"><b:timerEventDefinition/></b:boundaryEvent>
    <b:sequenceFlow id="g" sourceRef="t" targetRef="u"/>
    <b:sequenceFlow id="h" sourceRef="t"/>
    <b:dataObject id="data"/><v:task id="foreign"/>
  </b:process>
  <d:BPMNDiagram><d:BPMNPlane>
    <d:BPMNShape bpmnElement="t"><d:Bounds x="0" y="0" width="99" height="99"/></d:BPMNShape>
  </d:BPMNPlane></d:BPMNDiagram>
  <d:BPMNDiagram><d:BPMNPlane>
    <d:BPMNShape bpmnElement="s"><d:Bounds x="1" y="2" width="3" height="4"/></d:BPMNShape>
    <d:BPMNShape bpmnElement="v:t"><d:Bounds x="5" y="6" width="7" height="8"/></d:BPMNShape>
  </d:BPMNPlane></d:BPMNDiagram>
</b:definitions>"#;

#[test]
fn each_process_and_subprocess_is_a_picture_whatever_its_prefix() {
    for text in [ORDER.to_owned(), ORDER.replace("xmlns:b", "xmlns").replace("b:", "")] {
        let pages = read_str(&text, Format::Bpmn).unwrap();
        assert_eq!(pages.iter().map(|page| page.name.as_deref().unwrap()).collect::<Vec<_>>(), ["Shop", "Pack"]);
        let expected = [
            "s:startEvent:startEvent@1,2,3,4",
            "t:subProcess:Pack@5,6,7,8",
            "late:boundaryEvent:boundaryEvent",
            "s>t:sequenceFlow",
            "late>t:attachedTo",
        ];
        assert_eq!(outline(&pages[0].picture), expected);
        assert_eq!(outline(&pages[1].picture), ["u:userTask:userTask"]);
    }
}

#[test]
fn props_gather_what_the_file_says_elsewhere() {
    let picture = &read_str(ORDER, Format::Bpmn).unwrap()[0].picture;
    let prop = |id: &str, name: &str| picture.object(picture.find(id).unwrap()).prop(name).unwrap();
    let found = ["pool", "lane", "flow_name", "flow_condition", "owner"].map(|name| prop("t", name));
    assert_eq!(found, ["Shop", "Desk", "yes", "n > 1", "us"]);
    assert_eq!(prop("late", "event"), "timer");
}

#[test]
fn what_is_left_out_is_explained() {
    let expected = [
        r#"boundaryEvent "late" has no box: the diagram does not show it"#,
        r#"sequence flow "g" is left out: its `targetRef` "u" is not a flow node of this process"#,
        r#"sequence flow "h" is left out: it has no `targetRef`"#,
    ];
    assert_eq!(read_str(ORDER, Format::Bpmn).unwrap()[0].warnings, expected);
    assert!(error("<definitions><process/></definitions>", Format::Bpmn).contains("no process in this file holds"));
    let twins = "<definitions><process><task id='a'/>\n<task id='a'/></process></definitions>";
    assert_eq!(error(twins, Format::Bpmn), "line 2, column 1: two objects have the id \"a\"");
}

#[test]
fn a_flow_in_a_process_without_nodes_is_not_lost() {
    let text = "<definitions><process><task id='a'/><task id='b'/></process><process>
        <sequenceFlow sourceRef='a' targetRef='b'/><sequenceFlow id='f' sourceRef='x' targetRef='y'/></process></definitions>";
    let page = crate::page(text, Format::Bpmn);
    assert_eq!(outline(&page.picture), ["a:task:task", "b:task:task", "a>b:sequenceFlow"]);
    assert_eq!(
        page.warnings,
        [r#"sequence flow "f" is left out: its `sourceRef` "x" is not a flow node of this process"#]
    );
}
